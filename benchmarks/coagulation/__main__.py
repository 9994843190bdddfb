"""Scores every case: as a study or as replicas, and then each of its results alone.

python -m benchmarks.coagulation [SET [SEED]], where SET is "cases" (the default), "held_out"
or "kernels"
"""

import sys
from collections import Counter
from importlib import import_module

import numpy as np

from benchmarks.coagulation.monte_carlo import MonteCarlo
from benchmarks.coagulation.sectional import Sectional
from verify.guard.judgement import Status

FAULTS = ("false pass", "false failure", "wrong cause", "correct but not passed")


def score(case, seed=0):
    """The judgement of the whole, and those of its results or first replicas, one at a time."""
    singles = results = case.results(np.random.default_rng([seed, *str(case).encode()]))
    if isinstance(case.solver, MonteCarlo):
        singles = [{name: rows[at] for name, rows in results[0].items()} for at in range(3)]
    return case.judged(results), [case.judged([each]) for each in singles]


def wrong_causes(case, judgements):
    named = [each.cause.id for each in judgements if each.cause]
    # A miscounted diagonal is also named in a note, where the study does not fail.
    named += ["diagonal" for each in judgements if "within one bin" in " ".join(each.notes)]
    return [cause for cause in named if cause not in case.causes.split()]


def is_within_what_could_hide(case, judgement):
    """Whether a bug that passed is no larger than the pass says that it could be."""
    if case.solver.b != 1:
        return abs(case.solver.b - 1) <= judgement.unnoticed_error_in_b
    is_sectional = isinstance(case.solver, Sectional)
    if not getattr(judgement, "assessment", None) or case.saved or case.order or not is_sectional:
        return False
    study = judgement.assessment.study
    return all(bias <= study.hidden_bias(at) for at, bias in enumerate(case.true_bias()))


def faults(case, is_correct, whole, alone):
    found = ["wrong cause"] * len(wrong_causes(case, [whole, *alone]))
    if is_correct:
        found += ["false failure" for each in (whole, *alone) if each.status is Status.FAILED]
        if case.must_pass and whole.status is Status.INCONCLUSIVE:
            found.append("correct but not passed")
    elif whole.status is Status.PASSED and not is_within_what_could_hide(case, whole):
        found.append("false pass")
    return found


def main(name="cases", seed=0):
    cases = import_module(f"benchmarks.coagulation.{name}")
    verdicts, counts, named = {"bugs": Counter(), "correct solvers": Counter()}, Counter(), 0
    for case in cases.BUGS + cases.CORRECT:
        whole, alone = score(case, int(seed))
        found = faults(case, case in cases.CORRECT, whole, alone)
        verdicts["correct solvers" if case in cases.CORRECT else "bugs"][whole.status] += 1
        counts.update(found)
        named += bool(whole.cause and whole.cause.id in case.causes.split())
        in_b = whole.unnoticed_error_in_b if whole.status is Status.PASSED else None
        print(
            f"{'WRONG' if found else 'ok':6}{case!s:80}{whole.status:13}"
            f"{f'b ±{in_b:.1%}' if in_b else '':9}"
            f"{whole.cause.id if whole.cause else '':14}"
            + " ".join(it.status[0] + (f":{it.cause.id}" if it.cause else "") for it in alone),
            *found,
            flush=True,
        )
    print()
    for kind, counted in verdicts.items():
        print(f"{counted.total()} {kind}:", ", ".join(f"{counted[it]} {it}" for it in Status))
    print(f"a cause named for {named} of {sum(bool(it.causes) for it in cases.BUGS)} bugs with one")
    print("; ".join(f"{fault}: {counts[fault]}" for fault in FAULTS))
    return bool(counts)


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:]))
