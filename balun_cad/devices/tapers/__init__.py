"""Tapers: an impedance contour, carried by any line that can reach it."""
