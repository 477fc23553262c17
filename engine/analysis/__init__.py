"""What a value depends on and whether it can be defended."""
