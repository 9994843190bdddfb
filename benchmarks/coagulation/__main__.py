"""Judge a set of correct and mistaken coagulation solvers, and count the wrong judgements.

Each solver is judged on all its results together, and then on single results.

    python -m benchmarks.coagulation [SET [SEED]]

SET is "cases" (the default), "held_out" or "kernels".
"""

import sys
from collections import Counter
from importlib import import_module

import numpy as np

from benchmarks.coagulation.monte_carlo import MonteCarlo
from benchmarks.coagulation.sectional import Sectional
from verify.guard.judgement import Status

MISJUDGEMENTS = ("false pass", "false failure", "wrong cause", "correct but not passed")


def score(case, seed=0):
    """Run one benchmark solver, and return the judgement of all its results and those of single
    ones.

    For a random solver, the single results are its first three replicas.
    """
    singles = results = case.results(np.random.default_rng([seed, *str(case).encode()]))
    if isinstance(case.solver, MonteCarlo):
        singles = [{name: rows[at] for name, rows in results[0].items()} for at in range(3)]
    return case.judged(results), [case.judged([single]) for single in singles]


def wrong_causes(case, judgements):
    """Return the ids of the causes that the judgements name but that are not true of the solver."""
    named = [judgement.cause.id for judgement in judgements if judgement.cause]
    # A wrong rate for pairs within one bin can also be named in a note, without a failure.
    named += [
        "diagonal" for judgement in judgements if "within one bin" in " ".join(judgement.notes)
    ]
    return [cause for cause in named if cause not in case.causes.split()]


def is_within_what_could_hide(case, judgement):
    """Return whether a mistaken solver that passed is off by at most what the pass allows for."""
    if case.solver.b != 1:
        return abs(case.solver.b - 1) <= judgement.unnoticed_error_in_b
    is_sectional = isinstance(case.solver, Sectional)
    if not getattr(judgement, "assessment", None) or case.saved or case.order or not is_sectional:
        return False
    study = judgement.assessment.study
    return all(bias <= study.hidden_bias(at) for at, bias in enumerate(case.true_bias()))


def misjudgements(case, is_correct, whole, alone):
    """Return a label for each way in which the judgements of one benchmark solver were wrong."""
    found = ["wrong cause"] * len(wrong_causes(case, [whole, *alone]))
    if is_correct:
        found += [
            "false failure" for judgement in (whole, *alone) if judgement.status is Status.FAILED
        ]
        if case.must_pass and whole.status is Status.INCONCLUSIVE:
            found.append("correct but not passed")
    elif whole.status is Status.PASSED and not is_within_what_could_hide(case, whole):
        found.append("false pass")
    return found


def main(name="cases", seed=0):
    cases = import_module(f"benchmarks.coagulation.{name}")
    statuses, counts, named = {"bugs": Counter(), "correct solvers": Counter()}, Counter(), 0
    for case in cases.BUGS + cases.CORRECT:
        whole, alone = score(case, int(seed))
        found = misjudgements(case, case in cases.CORRECT, whole, alone)
        statuses["correct solvers" if case in cases.CORRECT else "bugs"][whole.status] += 1
        counts.update(found)
        named += bool(whole.cause and whole.cause.id in case.causes.split())
        in_b = whole.unnoticed_error_in_b if whole.status is Status.PASSED else None
        print(
            f"{'WRONG' if found else 'ok':6}{case!s:80}{whole.status:13}"
            f"{f'b ±{in_b:.1%}' if in_b else '':9}"
            f"{whole.cause.id if whole.cause else '':14}"
            + " ".join(
                single.status[0] + (f":{single.cause.id}" if single.cause else "")
                for single in alone
            ),
            *found,
            flush=True,
        )
    print()
    for kind, counted in statuses.items():
        print(
            f"{counted.total()} {kind}:",
            ", ".join(f"{counted[status]} {status}" for status in Status),
        )
    print(
        f"a cause named for {named} of {sum(bool(bug.causes) for bug in cases.BUGS)} bugs with one"
    )
    print("; ".join(f"{label}: {counts[label]}" for label in MISJUDGEMENTS))
    return bool(counts)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
