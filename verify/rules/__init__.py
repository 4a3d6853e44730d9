"""The constants and formulas of the regulations, each with its source. Plain numbers in, plain numbers out."""
