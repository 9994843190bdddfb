"""The errors of an accepted run, kept so that a later one can be held to them."""

import json
import math
from pathlib import Path

from verify import output
from verify.errors import InputError
from verify.guard.judgement import Judgement, Status
from verify.reading import decode, read_bytes

FORMAT = 1
KIND = "geomatch guard baseline"
MARGIN = 0.1
"""An error may grow by this share, plus its rounding noise."""


def parameters(judgement: Judgement) -> dict[str, object]:
    problem = judgement.problem
    return {
        "c": "inf" if math.isinf(problem.c) else problem.c,
        "tau": problem.tau,
        "k": problem.k,
        "cell_averages": judgement.results[-1].sample.cells is not None,
    }


def update(path: Path, judgement: Judgement) -> None:
    if path.exists() and path.stat().st_size:
        load(path, judgement)  # never overwrite anything but this problem's own baseline
    if judgement.status is not Status.PASSED:
        judgement.notes.append("the baseline is not written, as the run did not pass")
        return
    judgement.notes.append(f"the errors are stored in {path}")
    results = [{"points": len(each.sample.x), "error": each.error} for each in judgement.results]
    stored = {
        "kind": KIND,
        "format": FORMAT,
        "parameters": parameters(judgement),
        "results": results,
    }
    output.write(path, json.dumps(stored, indent=2) + "\n")


def load(path: Path, judgement: Judgement) -> list[float]:
    """The stored errors, from the coarsest result to the finest."""
    try:
        stored = json.loads(decode(read_bytes(path, 10**7), path))
        if stored["kind"] != KIND:
            raise KeyError("kind")
        if stored["format"] != FORMAT:
            raise InputError(
                f"{path} has format {stored['format']!r:.20}; this release reads format {FORMAT}"
            )
        errors = [float(result["error"]) for result in stored["results"]]
        if not all(0 <= error < math.inf for error in errors):
            raise ValueError
        differing = [
            f"{name} = {stored['parameters'][name]!s:.30}, not {value}"
            for name, value in parameters(judgement).items()
            if stored["parameters"][name] != value
        ]
    except InputError:
        raise
    except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
        raise InputError(f"{path} is not a baseline of geomatch guard, or is damaged") from None
    if differing:
        raise InputError(f"the baseline {path} is for other parameters: {'; '.join(differing)}")
    return errors


def hold_to(path: Path, judgement: Judgement) -> None:
    """Add a failure for each error that has grown."""
    errors = load(path, judgement)
    if len(errors) != len(judgement.results):
        raise InputError(
            f"the baseline {path} has {len(errors)} results, and this run {len(judgement.results)}"
        )
    grown = [
        f"the error of {result.sample.name} has grown from the baseline's {before:.3g} to "
        f"{result.error:.3g}, by more than {MARGIN:.0%}"
        for before, result in zip(errors, judgement.results, strict=True)
        if result.error > (1 + MARGIN) * before + result.noise
    ]
    judgement.failures += grown
    if not grown:
        judgement.notes.append(f"no error has grown by more than {MARGIN:.0%} over the baseline")
