"""Mistakes in whether and when the terminal value is counted."""
