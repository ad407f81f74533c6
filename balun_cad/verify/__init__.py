"""The check: from a package's files back to a verdict."""
