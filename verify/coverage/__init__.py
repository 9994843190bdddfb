"""Compare a LaTeX source with the one that was audited."""
