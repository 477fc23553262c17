"""Cells, formulas and the graph between them. Nothing here knows any finance."""
