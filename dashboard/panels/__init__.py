"""The larger tabs and sections of the pages."""
