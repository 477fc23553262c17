"""The Excel export: live formulas on named inputs."""
