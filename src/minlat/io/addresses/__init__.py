"""Where addresses are looked up: in the firm's own list, on the map, and with a geocoder."""
