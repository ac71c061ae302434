"""Explosions, their curves, and what walls do to them."""
