"""Assumptions, their fields, links, saved files and examples."""
