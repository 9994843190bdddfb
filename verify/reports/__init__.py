"""A finished run, written for each kind of reader."""
