"""The package on disk: its design.json, and how a build replaces it without losing anything."""
