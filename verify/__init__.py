"""Rules, recomputation and findings. Knows no PDF and does no I/O."""

RULES_VERSION = "2022.3"
"""The year of the guidelines that we follow, then our revision. Raise it whenever a verdict may change."""
