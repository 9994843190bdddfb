"""Claims beyond the paper: our proofs of its theorems, closed forms, and library checks."""
