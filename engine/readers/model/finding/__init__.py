"""From formulas to a valuation: its flows, its terminal value and its bridge to equity."""
