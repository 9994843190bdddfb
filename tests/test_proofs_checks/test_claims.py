"""Every claim gets its expected verdict, and the catalogue agrees with the paper's numbering."""

from graphlib import TopologicalSorter
from pathlib import Path
from types import SimpleNamespace

import numpy as np
import pytest

from geomatch import closest, matched_fraction, metric_cost, offline_fraction, small_first
from proofs_checks import places
from proofs_checks.catalogue import all_claims, foundations, judge_by_id, source_file, with_premises
from proofs_checks.context import Context, Profile
from proofs_checks.evidence.statistical import median_interval
from proofs_checks.paper.theorems import online_cost
from proofs_checks.paper.theorems.maximum_matching import boundary_allowance
from tests.in_process import remembered

CLAIMS = all_claims()


@pytest.mark.parametrize("claim", CLAIMS.values(), ids=CLAIMS)
def test_claim(claim):
    result = remembered(judge_by_id, claim.id, Context(Profile.STANDARD, seed=0))
    assert result.problems == []
    assert result.verdict is claim.expected


@pytest.mark.parametrize("name", ["random-points", "rounding-definition", "walk-definition"])
def test_model_quickly(name):
    """The mutation benchmark runs this with Numba off, where the standard profile is too slow."""
    assert remembered(judge_by_id, name, Context(Profile.QUICK, seed=0)).problems == []


def test_claims_rest_on_known_claims_without_a_cycle():
    order = TopologicalSorter({name: claim.rests_on for name, claim in CLAIMS.items()})
    assert set(order.static_order()) == set(CLAIMS)


def test_an_id_leads_to_its_file():
    files = {source_file(claim) for claim in CLAIMS.values()}
    assert all(source_file(CLAIMS[Path(file).stem.replace("_", "-")]) == file for file in files)


def test_places_are_those_of_the_pdf():
    assert {
        claim.line: claim.number for claim in CLAIMS.values() if claim.number
    } == places.STATEMENTS
    shown = {at for claim in CLAIMS.values() for at in (claim.place, *claim.other_places)}
    assert {f"Eq. ({number})" for number in range(1, 45)} == {
        place for place in shown if place[:2] == "Eq"
    }
    assert CLAIMS["walk-leftover"].place == "§4.1"  # its equation has a LaTeX label, but no number


def test_every_erratum_lies_under_a_main_theorem():
    under = {
        used.id for claim in CLAIMS.values() if claim.is_main_theorem for used in foundations(claim)
    }
    assert {claim.id for claim in CLAIMS.values() if claim.correction} <= under


def test_proofs_use_claims_of_the_catalogue():
    assert all(CLAIMS[claim.id] is claim for claim in with_premises(CLAIMS.values()))


@pytest.mark.parametrize("c", [0.25, 4])
def test_the_allowance_covers_the_bias_of_sizes_at_small_n(c):
    n, rng = 100, np.random.default_rng(0)
    graphs = rng.random((4000, 2, n))
    for matcher, limit in [(small_first, offline_fraction(c)), (closest, matched_fraction(c))]:
        interval = median_interval(np.array([matcher(*graph, c / n).size / n for graph in graphs]))
        assert interval == pytest.approx(
            (limit, limit), abs=boundary_allowance(SimpleNamespace(c=c, n=n))
        )


@pytest.mark.parametrize("tau", [0.25, 0.75])
def test_the_allowance_covers_the_bias_of_the_cost_at_small_n(tau):
    n, rng = 400, np.random.default_rng(0)
    costs = [closest(rng.random(n), rng.random(int(tau * n))).cost for _ in range(20_000)]
    allowed = online_cost.allowance(SimpleNamespace(tau=tau, n=n))
    assert median_interval(np.array(costs)) == pytest.approx([metric_cost(tau)] * 2, abs=allowed)
