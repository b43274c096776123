"""The desk over HTTP: who may come in, its routes, and its one search at a time."""
