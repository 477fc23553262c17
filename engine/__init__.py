"""Valuation arithmetic, checks, readers and exports."""
