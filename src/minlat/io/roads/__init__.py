"""Travel times by road: from a map or a server, both by OSRM, or from any router's saved reply."""
