"""minlat's own form of a problem, which an answer holds and `read` takes."""
