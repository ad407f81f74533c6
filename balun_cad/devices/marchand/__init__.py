"""Marchand baluns, and the ideal networks that they approach."""
