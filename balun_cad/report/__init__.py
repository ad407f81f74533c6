"""The design review: its page, plots and renders."""
