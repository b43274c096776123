"""Travel times by road, from OSRM."""
