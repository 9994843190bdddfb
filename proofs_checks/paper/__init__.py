"""The claims of the paper: its three main theorems, then the rest in the paper's own order."""
