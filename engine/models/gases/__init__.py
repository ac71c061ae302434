"""Releases, and the clouds that they form."""
