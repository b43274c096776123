"""Each method as a short loop over the kernels. What the methods share is at the top."""
