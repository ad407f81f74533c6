"""Outlines and wire paths as lines and arcs, with no CAD kernel."""
