"""Compare a LaTeX source of the paper with the audited source, which is the version whose
statements were checked.
"""
