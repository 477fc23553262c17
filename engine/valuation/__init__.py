"""From Assumptions to a Result: the chosen model, moving an input, the bridge and break-evens."""
