"""Hold the explanations that several reports print for a person who does not know our terms."""

from proofs_checks.findings import Kind

CHECKER_FAILURE = "This is a failure of the checker, and says nothing about the paper."
"""What every report says of a claim that was not judged in full, as when a check crashed."""

EVIDENCE_KINDS = {
    "proof": "a proof in which every step is derived by machine or applies a textbook theorem",
    "written proof": "a proof that rests on a step which is only argued in words and tested",
    Kind.SYMBOLIC: "computer algebra with SymPy",
    Kind.SMT: "a search for a counterexample among all values, by the theorem prover z3",
    Kind.CERTIFIED: "exact rational or interval arithmetic",
    Kind.EXHAUSTIVE: "a test of every instance up to some size",
    Kind.PROPERTY: "a test of randomly generated instances",
    Kind.NUMERIC: "a numerical evaluation at sample points",
    Kind.STATISTICAL: "a simulation, with a confidence interval",
}
"""What each word means that the reports use to name a kind of evidence for a claim."""
