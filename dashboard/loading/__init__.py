"""The loading page: one way in for every file, and a panel for each kind. Nothing is written to disk."""
