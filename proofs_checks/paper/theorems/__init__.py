"""The claims for the paper's three main theorems. Our own proofs of those theorems are in
``proofs_checks.beyond.proofs``.
"""
