"""Turns a file into a Submission: read, lay out, find, resolve."""
