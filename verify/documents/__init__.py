"""A technical file against its supporting documents, each of which outranks it on what it certifies."""
