"""Road times, distances and shapes from an OpenStreetMap extract, by the routing engine Valhalla."""
