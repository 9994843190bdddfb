"""Golovin's test case, the additive kernel: g in the units and the words of those who run it."""
