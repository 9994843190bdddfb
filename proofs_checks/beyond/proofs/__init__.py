"""Our own proofs of the paper's three main theorems, with error bounds and means at finite n."""
