"""Implement the commands ``verify``, ``explain`` and ``try``, which select claims about the paper,
run their checks and report the verdicts.
"""
