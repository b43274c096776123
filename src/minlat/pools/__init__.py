"""Other processes that do tasks, on this machine or on a Dask cluster. `bench` and the service share them."""
