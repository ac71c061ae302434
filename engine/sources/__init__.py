"""Checked phenomena and walls, and what every effect can do on the ground."""
