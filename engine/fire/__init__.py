"""The geometry of fires."""
