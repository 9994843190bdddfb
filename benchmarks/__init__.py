"""Measurements of the product. Run each from the root as ``python -m benchmarks.NAME``."""
