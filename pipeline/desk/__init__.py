"""The review desk: a local web application over the same core as `eexi check`."""
