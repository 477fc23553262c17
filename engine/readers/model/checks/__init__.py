"""The mistakes that a valuation is checked for, one kind a module. `listing.py` names them all."""
