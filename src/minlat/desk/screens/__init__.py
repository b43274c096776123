"""What the desk shows. Each screen or part is a function from the desk and a query to the values of its template."""
