"""Holds what a file states against the recomputation, and words the findings."""
