"""The proof that SMALL-FIRST is optimal holds for the library's loop, and for no broken copy."""

import pytest

from geomatch import small_first
from geomatch.matching import sweep
from proofs_checks.context import Context, Profile
from proofs_checks.paper.offline import sweep_proof

STEPS = [
    (sweep_proof.ENDS, sweep_proof.ends),
    (sweep_proof.VALID, sweep_proof.valid),
    (sweep_proof.OPTIMAL, sweep_proof.optimal),
]


def survives(old, new):
    """Tell whether the proofs about SMALL-FIRST's loop succeed after an edit to its source."""
    return all(
        sweep_proof.from_the_source(script, old, new)(
            step.said(), Context(Profile.QUICK, 0)
        ).outcome
        == "proves"
        for step, script in STEPS
    )


def test_small_first_returns_what_that_loop_makes_of_the_sorted_sides(monkeypatch):
    calls = []
    monkeypatch.setattr(sweep, "match_in_order", lambda *given: calls.append(given) or (1, 2, 3))
    matching = small_first([5, 0, 2], [7, 1], 2)
    assert [list(array) for array in calls[0][:4]] == [[0, 2, 5], [1, 2, 0], [1, 7], [1, 0]]
    assert (calls[0][4], matching.partner, matching.size, matching.cost) == (2, 1, 2, 3)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("i = j = 0", "i, j = 1, 0"),
        ("j < len(online)", "j < len(online) and j < 70_000"),
        ("offline[i] < online[j]", "offline[i] > online[j]"),
        ("= offline_order[i]", "= i"),
        ("partner[online_order[j]]", "partner[j]"),
        ("size += 1", "size += 2"),
        (" or radius == math.inf", ""),
        ("-1, np.int64", "0, np.int64"),
        ("-1, np.int64", "-1, np.int16"),
        ("return partner, size,", "return partner, size - 1,"),
        ("    return partner", "    if size == 70_000: partner[0] = -1\n    return partner"),
        ("cost += distance", "if i == 70_000: break"),
        ("cost += distance", "offline[i + 1] = 0.0"),
        ("cost += distance", "alias = partner; alias[0] = 0"),
        ("cost += distance", "partner.fill(0)"),
    ],
)
def test_a_broken_loop_is_not_proved(old, new):
    assert not survives(old, new)


def test_a_harmless_edit_is_still_proved():
    assert survives("elif offline[i] < online[j]", "elif not online[j] <= offline[i]")
