"""Judging other people's solvers. The loose modules are what the two commands share."""
