"""Explain what became of the errata that earlier releases listed, and that have since been merged
into another or withdrawn. Their ids still select a claim on the command line.
"""

from collections.abc import Iterable

from proofs_checks.claim import Claim

_FATES = {
    "walk-norm": "is merged into walk-tail. The paper bounds the norm of the walk's kernel only to "
    "derive that tail bound, so the two are one fault, with one repair",
    "azuma-scale": "is merged into wormald. No change of a constant mends the use of Lemma 22 in "
    "the proof of Theorem 4, as that lemma does not hold in the L1 norm",
    "trend-terms": "is withdrawn as an erratum, and is now a claim that holds. The displayed "
    "formula is true as printed, and only its derivation needs one more line",
    "tie-rule": "is withdrawn, as the paper prints no rule for ties. The id selects the claim "
    "add-vertex",
    "arrivals-constant": "is withdrawn, as Lemma 13 holds with its printed constant. The id "
    "selects the claim interval-counts",
    "chernoff-sign": "is withdrawn: with its misprinted sign the bound is true, though it says "
    "nothing. The id selects the claim poisson-concentration",
}


def fates(claims: Iterable[Claim]) -> dict[str, str]:
    """Return, by id, a sentence on each erratum that was withdrawn or is counted with another, for
    the ids that select one of ``claims``.
    """
    found = {}
    for claim in claims:
        for name in (claim.id, *claim.former_ids):
            if name in _FATES:
                found[name] = f"{name} {_FATES[name]}."
        if claim.correction and claim.correction.part_of:
            found[claim.id] = (
                f"{claim.id} is counted with {claim.correction.part_of}, whose fault it repeats. "
                "It is still checked by itself."
            )
    return found
