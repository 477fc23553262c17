"""Likely mistakes in how the flows were built, one a module. They are reported, and never corrected."""
