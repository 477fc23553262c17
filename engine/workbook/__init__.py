"""The Excel export: live formulas on named inputs, with the engine's values cached."""
