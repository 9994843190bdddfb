"""Our own proofs of the three main theorems, with rates, and the exact laws at finite n."""
