"""Layers, metres on the ground, outlines, overlay and rasters."""
