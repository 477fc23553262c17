"""Readers of the files that analysts already have. See docs/files.md."""
