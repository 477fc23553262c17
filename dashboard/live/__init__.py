"""Dragging: the browser looks the headline figures up in a lattice that the engine computed."""
