"""Slips of the pen that no check can refute: what is printed is notation, or is true but not meant.

They come from reading alone, have no verdict, and are not counted among the errata.
"""

from proofs_checks import places

_SLIPS = {
    592: "The two gaps are ℓ₋/(nk) and ℓ₊/(nk), not ℓ₋/k and ℓ₊/k.",
    709: "f_k(ℓ′, t) should be f_k(ℓ′, τ). Eq. (11) has ∂t for ∂τ too.",
    741: "The equality between the two probabilities should be ≤.",
    770: "The first sum is of c_j, not c_t.",
    927: "In (P1) the sizes are those at the time t, not τn.",
    951: (
        "The proof gives 4 ln n + 1 for one cell, by Eq. (13). The lemma holds with 3 ln n + 1 all "
        "the same."
    ),
    1153: "n_ℓ is the number of those points, not their set.",
    1216: "Both sides are numbers of points, and lack their bars.",
    1221: "Lemma 13 gives 8 ln n + 2, not 6 ln n + 2. The bound 2α ln n still follows.",
    1228: (
        "The descriptions of u^(i−1) and u^i are exchanged: at arrival i, (i − 1)-CLOSEST′ is on "
        "the line."
    ),
    1247: (
        "The distance is at most (α ln n + 2)/n. The divisor n is missing here and five lines on."
    ),
    1436: "The range is ℓ′ ≤ k n^(1/8), not k n^(−1/8).",
    1444: "Theorem 4 needs Φ to be Lipschitz in τ too. The proof compares it at one τ only.",
    1507: "Theorem 4 needs the absolute value inside the sum. That sum is at most 3 too.",
    1521: "The union bound above gave 4k n^(1/8)/n⁴, not 3k n^(1/8)/n⁴.",
    1540: "One of the two y′ should be y.",
    1574: "The sum runs to kη, not k n^(1/8).",
    1599: "Theorem 4 sums the trend over ℓ, so δ₂ should be kη δ₂.",
    1607: "The inner sum over ℓ should go.",
    1617: "The line above gives 2η (kη + 1), for which w₃ needs 2η (η + 1) in place of η + 1.",
    1775: "The number of intervals is ℓ, not k.",
    1805: (
        "The exponent lacks its minus sign. As printed the bound exceeds 2, and so gives nothing."
    ),
    1931: "This term and the next lack a factor 1/k, and f_k takes ℓ, not ℓ/k.",
    2101: (
        "Grönwall's lemma multiplies the second term by exp(lip_c) too. So it does after Eq. (43)."
    ),
    2129: "Eq. (41) is argued, and used, at the time 0.",
    2177: (
        "The left side lacks its derivatives in τ, so that as printed it bounds an integral by "
        "itself."
    ),
    2224: "nkz − 2 should be nkz − 2k, here and below.",
    2239: (
        "Here and in the next display, several ends of intervals are over kn where they should be "
        "over n."
    ),
    2249: "There are ℓ + ηn such intervals, not ℓ. A smaller C′ absorbs the difference.",
}
SLIPS = [(line, places.place_at(line), text) for line, text in _SLIPS.items()]
