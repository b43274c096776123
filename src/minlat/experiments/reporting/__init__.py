"""From a folder of runs to tables, tests, figures and one page."""
