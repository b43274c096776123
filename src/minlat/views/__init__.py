"""An answer as people read it: the table of visits, pictures and the HTML page."""
