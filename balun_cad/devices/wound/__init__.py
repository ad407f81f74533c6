"""Transformers, hybrids and chokes that are wound. A circuit is data, and one solver serves them all."""
