"""A valuation on one printed page."""
