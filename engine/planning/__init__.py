"""From zones to decisions."""
