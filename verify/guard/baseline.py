"""The errors of an accepted run, kept so that a later one can be held to them."""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from verify import output
from verify.errors import InputError
from verify.guard.judgement import Judgement, Status
from verify.reading import decode, read_bytes

FORMAT = 1
MARGIN = 0.1
"""An error may grow by this share, plus its noise."""

Results = Sequence[Mapping[str, float]]


@dataclass(frozen=True)
class Baseline:
    """What one run would store."""

    command: str
    parameters: Mapping[str, object]
    results: Results
    """From the coarsest to the finest."""
    regressions: Callable[[Results], list[str]]
    """How the run is worse than the results stored earlier."""
    special_cases: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    """Other commands whose baselines serve too, each with the parameters that its name implies."""

    def update(self, path: Path, judgement: Judgement) -> None:
        if path.exists() and path.stat().st_size:
            self._load(path)  # never overwrite anything but this problem's own baseline
        if judgement.status is not Status.PASSED:
            judgement.notes.append("the baseline is not written, as the run did not pass")
            return
        judgement.notes.append(f"the errors are stored in {path}")
        cases = [*self.special_cases.items(), (self.command, {})]
        command, implied = next(it for it in cases if it[1].items() <= self.parameters.items())
        stored = {
            "kind": f"geomatch {command} baseline",
            "format": FORMAT,
            "parameters": {it: self.parameters[it] for it in self.parameters if it not in implied},
            "results": self.results,
        }
        output.write(path, json.dumps(stored, indent=2) + "\n")

    def hold_to(self, path: Path, judgement: Judgement) -> None:
        if len(before := self._load(path)) != len(self.results):
            raise InputError(
                f"the baseline {path} has {len(before)} results, and this run {len(self.results)}"
            )
        judgement.failures += (found := self.regressions(before))
        if not found:
            judgement.notes.append(
                f"no error has grown by more than {MARGIN:.0%} over the baseline"
            )

    def _load(self, path: Path) -> Results:
        try:
            stored = json.loads(decode(read_bytes(path, 10**7), path))
            cases = {self.command: {}, **self.special_cases}
            implied = {f"geomatch {it} baseline": cases[it] for it in cases}[stored["kind"]]
            if stored["format"] != FORMAT:
                raise InputError(
                    f"{path} has format {stored['format']!r:.20}; this release reads format "
                    f"{FORMAT}"
                )
            parameters = {**stored["parameters"], **implied}
            if differing := [
                f"{name} = {parameters[name]!s:.30}, not {value}"
                for name, value in self.parameters.items()
                if parameters[name] != value
            ]:
                raise InputError(
                    f"the baseline {path} is for other parameters: {'; '.join(differing)}"
                )
            needed = self.results[0].keys() - {"points"}
            results = [{key: float(each[key]) for key in needed} for each in stored["results"]]
            if not all(0 <= number < math.inf for each in results for number in each.values()):
                raise ValueError
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
            raise InputError(
                f"{path} is not a baseline of geomatch {self.command}, or is damaged"
            ) from None
        return results


def growth(name: str, before: float, now: float, noise: float) -> list[str]:
    if now <= (1 + MARGIN) * before + noise or math.isnan(now):
        return []
    return [
        f"the {name} has grown from the baseline's {before:.3g} to {now:.3g}, by more than "
        f"{MARGIN:.0%}"
    ]
