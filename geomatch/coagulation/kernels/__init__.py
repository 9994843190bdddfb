"""The kernels, one in each module."""
