"""Pixel conventions, argument checks, reading, writing and the sample photos."""
