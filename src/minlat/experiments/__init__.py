"""Many runs: manifests, the folder that stores each run, and reports on it."""
