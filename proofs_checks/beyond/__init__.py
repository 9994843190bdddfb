"""Our own results: proofs of the main theorems, closed forms, and checks of the library."""
