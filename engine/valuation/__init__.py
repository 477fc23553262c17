"""From Assumptions to a Result: the model in force, moving an input, the bridge and break-evens."""
