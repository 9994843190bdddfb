"""The coagulation kernels (rates at which two particles merge), one in each module."""
