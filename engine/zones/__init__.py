"""From phenomena to the zones layer, and its by-products."""
