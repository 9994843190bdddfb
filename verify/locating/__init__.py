"""Find where our corrections belong in a user's copy of the paper's LaTeX source.

The project stores hashes of the paper's text rather than the text, so places are found by hash.
"""
