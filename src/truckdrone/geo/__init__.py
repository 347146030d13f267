"""Geography: the streets of an OpenStreetMap extract, and the ways round no-fly zones."""
