"""Sector and industry benchmarks, from Aswath Damodaran's industry workbooks."""
