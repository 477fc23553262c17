"""Someone's own DCF workbook: its valuation, found by following the formulas, and what is wrong with it."""
