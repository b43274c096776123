"""What minlat takes from a map of OpenStreetMap by itself: the shapes of streets and water, and addresses."""
