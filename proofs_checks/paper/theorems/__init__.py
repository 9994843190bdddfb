"""The three main theorems of the paper. Our proofs of them are in ``beyond.proofs``."""
