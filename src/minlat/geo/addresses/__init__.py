"""Find an address as people type it among those of a map, or say why it is not sure."""
