"""Sections 3.2.1 and 4.3: the gaps between free vertices on the rounded circle."""
