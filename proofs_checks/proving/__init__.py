"""What the steps of proofs are checked with: their formulas, the kernel and its solver."""
