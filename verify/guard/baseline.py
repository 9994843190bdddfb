"""Store the errors of a solver's accepted run in a baseline file, and fail later runs that are
worse.
"""

import json
import math
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from verify.errors import InputError
from verify.guard.judgement import Judgement, Status
from verify.reading import decode, read_bytes

FORMAT = 1
"""The version of the baseline file's layout. Within one version, keys are only ever added."""
MARGIN = 0.1
"""The fraction by which an error may exceed the stored baseline's, on top of its own noise."""

Results = Sequence[Mapping[str, float]]


@dataclass(frozen=True)
class Baseline:
    """The parameters and errors of the present run, to store in a baseline file or compare with
    one.
    """

    command: str
    parameters: Mapping[str, object]
    results: Results
    """The errors of each of the run's results by name, from the coarsest result to the finest."""
    regressions: Callable[[Results], list[str]]
    """A function that takes the errors stored in a baseline file from a solver's earlier run, and
    returns a failure message for each that is clearly larger in the present run.
    """
    special_cases: Mapping[str, Mapping[str, object]] = field(default_factory=dict)
    """Maps the name of another command, such as "golovin", to the parameters that it implies. A
    file of stored errors that was written for that command is accepted as a baseline too.
    """

    def updated(self, path: Path, judgement: Judgement) -> str | None:
        """Return the new text for a baseline file if the solver passed, and otherwise None. Add a
        note to the judgement that says whether the solver's errors are stored.

        Raise InputError if the file holds anything but a baseline for the same problem.
        """
        if path.exists() and path.stat().st_size:
            self._load(path)  # never overwrite anything but this problem's own baseline
        if judgement.status is not Status.PASSED:
            judgement.notes.append("the baseline is not written, as the solver did not pass")
            return None
        judgement.notes.append(f"the errors are stored in {path}, as the baseline for later runs")
        cases = [*self.special_cases.items(), (self.command, {})]
        command, implied = next(
            case for case in cases if case[1].items() <= self.parameters.items()
        )
        stored = {
            "kind": f"geomatch {command} baseline",
            "format": FORMAT,
            "parameters": {
                name: self.parameters[name] for name in self.parameters if name not in implied
            },
            "results": self.results,
        }
        return json.dumps(stored, indent=2) + "\n"

    def hold_to(self, path: Path, judgement: Judgement) -> None:
        """Add a failure to a judgement for each error that has grown past a baseline file's.

        Raise InputError if the file is damaged, or is for other parameters or another number of
        results.
        """
        if len(before := self._load(path)) != len(self.results):
            raise InputError(
                f"the baseline {path} has {len(before)} results, and this run {len(self.results)}; "
                "give the same resolutions as before, or replace it with --update-baseline"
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
            implied = {f"geomatch {command} baseline": cases[command] for command in cases}[
                stored["kind"]
            ]
            if stored["format"] != FORMAT:
                raise InputError(
                    f"{path} has format {stored['format']!r:.20}; this release reads format "
                    f"{FORMAT}. Upgrade geomatch, or store a new baseline in another file"
                )
            parameters = {**stored["parameters"], **implied}
            if differing := [
                f"{name} = {parameters[name]!s:.30}, not {value}"
                for name, value in self.parameters.items()
                if parameters[name] != value
            ]:
                raise InputError(
                    f"the baseline {path} is for other parameters: {'; '.join(differing)}. Give "
                    "the parameters that it was made with, or use another baseline file"
                )
            needed = self.results[0].keys() - {"points"}
            results = [{key: float(result[key]) for key in needed} for result in stored["results"]]
            if not all(0 <= number < math.inf for result in results for number in result.values()):
                raise ValueError
        except InputError:
            raise
        except (ValueError, KeyError, TypeError, RecursionError, OverflowError):
            raise InputError(
                f"{path} is not a baseline of geomatch {self.command}, or is damaged; name a new "
                "file with --baseline, and write it with --update-baseline"
            ) from None
        return results


def growth(name: str, before: float, now: float, noise: float) -> list[str]:
    """Return a list with one failure message if a solver's error exceeds the one stored from an
    earlier run by more than 10% plus ``noise``, and otherwise an empty list.
    """
    if now <= (1 + MARGIN) * before + noise or math.isnan(now):
        return []
    return [
        f"the {name} has grown from the baseline's {before:.3g} to {now:.3g}, by more than "
        f"{MARGIN:.0%}"
    ]
