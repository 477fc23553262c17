"""Mistakes in how the yearly flows are discounted."""
