"""Each method as a short loop over the kernels."""
