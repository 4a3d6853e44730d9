"""`eexi calc`: ship files, and the calculation that they give."""
