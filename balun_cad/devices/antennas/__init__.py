"""Matches at the antenna itself."""
