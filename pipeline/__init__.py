"""The commands, flows and reports."""
