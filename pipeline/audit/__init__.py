"""The audit of whole archives. Its public names are those in `pipeline.audit.flow.__all__`."""
