"""The starts, one in each module."""
