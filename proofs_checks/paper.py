"""Which text is audited."""

TITLE = "Online Matching in Geometric Random Graphs"
ARXIV = "2306.07891"
SHA256 = "c1cc04a8fbc38e2b00022fc2651c0eea70357d26728e4cdebeea546d0c3abdf1"
CAVEAT = (
    f"The audited text is one LaTeX source of arXiv:{ARXIV} (SHA-256 {SHA256[:12]}…). "
    "Other versions, the journal's included, may differ."
)
