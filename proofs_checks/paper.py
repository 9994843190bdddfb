"""Which text is audited."""

TITLE = "Online Matching in Geometric Random Graphs"
ARXIV = "2306.07891"
SHA256 = "c1cc04a8fbc38e2b00022fc2651c0eea70357d26728e4cdebeea546d0c3abdf1"
CAVEAT = (
    f"The audited text is one LaTeX source of arXiv:{ARXIV} (SHA-256 {SHA256[:12]}…). "
    "Other versions, the journal's included, may differ."
)

# By the line at which each starts.
SECTIONS = {
    274: "2: Maximum matching",
    446: "3: CLOSEST",
    857: "4: Technical steps",
    1762: "Appendix A: Poisson processes",
    1808: "Appendix B: Wormald's theorem",
    1915: "Appendix C: The solutions",
    2004: "Appendix D: Discretisation",
}


def section_at(line: int) -> str:
    return SECTIONS[max(start for start in SECTIONS if start <= line)]
