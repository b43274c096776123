"""Tables of stops: from a file's cells, by way of the columns' roles, to what they say of each stop."""
