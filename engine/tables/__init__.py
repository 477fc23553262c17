"""Tables as they are shown and downloaded."""
