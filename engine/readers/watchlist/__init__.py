"""The reader of watchlists."""
