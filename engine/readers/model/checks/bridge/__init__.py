"""Mistakes in the steps from the value to equity."""
