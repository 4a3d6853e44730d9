"""The constants and formulas of the regulations, each with its source. Plain numbers in, plain numbers out.

A `_WORKING` is the formula after it as a report shows it, with a place for each argument.
"""
