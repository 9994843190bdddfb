"""Appendices A and B: the general results that the paper relies on."""
