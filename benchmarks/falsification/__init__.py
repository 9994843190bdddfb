"""Falsify each shown statement mechanically, and count the edits that the checks do not notice."""
