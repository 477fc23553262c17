"""Mistakes in the perpetuity's own formula."""
