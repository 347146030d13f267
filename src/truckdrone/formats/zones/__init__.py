"""No-fly zones: GeoJSON, KML, ED-269 and ED-318."""
