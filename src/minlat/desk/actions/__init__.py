"""All that a dispatcher can do. An action is a function of the desk and of some fields, which a request names."""
