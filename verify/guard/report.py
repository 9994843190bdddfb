"""Write the parts that every report on a solver has, as text and as JSON."""

import json
from collections.abc import Collection, Mapping, Sequence
from dataclasses import asdict

from verify.guard.bias import Assessment
from verify.guard.judgement import Judgement, Status, percent
from verify.guard.refinement import Refined
from verify.printing import printable

FORMAT = 1
"""The version of the JSON report's layout. Within one version, keys are only ever added."""


def columns_judged(by_file: Mapping[str, str]) -> list[str]:
    """Return lines that say which columns were read as what: one for all files, if they agree."""
    if len(distinct := set(by_file.values())) == 1:
        return [f"Read with {columns}" for columns in distinct if columns]
    return [f"Read {name} with {columns}" for name, columns in by_file.items()]


def aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    """Lay out rows as a text table, with the first column flush left and the others flush right."""
    rows = [[printable(cell) for cell in row] for row in rows]  # escapes make a name wider
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in rows
    ]


def limit_table(
    assessment: Assessment | None, derived: Collection[str] = (), hides_derived: bool = False
) -> list[str]:
    """Return the text lines of the report's table of the errors that a solver would keep at
    infinitely fine resolution.

    There are no lines unless the solver was run at several resolutions. ``derived`` names the
    totals, such as the volume, that we computed from the results because the files do not hold
    them.
    """
    if assessment is None or assessment.study.is_one_run:
        return []
    study = assessment.study
    rows = [
        ["Limit of", "Order of differences", "Error of the total", "Largest error below a size"]
    ]
    for name, limit, total in zip(study.measures, study.limits, study.totals, strict=True):
        order = f"{limit.order:.2f}" if limit.order else f"{limit.used_order:g} (assumed)"
        error = f"{'−' if total.errors[-1] < 0 else '+'}{percent(abs(total.errors[-1]))}"
        largest = f"{percent(limit.largest)} ± {percent(limit.uncertainty)}"
        error += f" ± {percent(total.uncertainty)}"
        if name in derived:
            rows.append(
                [f"derived {name}", order, "not shown" if hides_derived else error, largest]
            )
        else:
            rows.append([name, order, error, largest])
    refined = "resolution" if study.refined is Refined.RESOLUTION else study.refined
    return [f"Extrapolated, as if the {refined} were refined without end:", *aligned(rows), ""]


def limit_as_json(assessment: Assessment | None) -> dict[str, object] | None:
    """Return a study's extrapolated errors for the JSON report, or None if there is no study."""
    if assessment is None or assessment.study.is_one_run:
        return None
    study = assessment.study
    return {"refined": study.refined} | {
        name: {
            "order": limit.order,
            "order_used": limit.used_order,
            "total": float(total.errors[-1]),
            "total_uncertainty": total.uncertainty,
            "largest": limit.largest,
            "uncertainty": limit.uncertainty,
        }
        for name, limit, total in zip(study.measures, study.limits, study.totals, strict=True)
    }


def conclusion(judgement: Judgement, passed: str) -> list[str]:
    """Return the last lines of a report: the notes, the status with its reasons, and a likely
    cause.

    ``passed`` is the sentence to print if there is no failure and no doubt.
    """
    lines = [f"Note: {note}." for note in judgement.notes]
    lines += [f"{judgement.status.upper()}: {reason}." for reason in judgement.reasons or [passed]]
    if cause := judgement.cause:
        left = "" if cause.error is None else f" Allowing for that, the error is {cause.error:.2g}."
        lines.append(f"Likely cause: {cause.message}.{left}")
    return lines


def as_json(judgement: Judgement, **more: object) -> str:
    """Return the JSON report on a solver, with extra keys. NaN and infinity become null."""
    report = {
        "format": FORMAT,
        "status": judgement.status,
        "passed": judgement.status is Status.PASSED,
        "reasons": judgement.reasons,
        "notes": judgement.notes,
        "cause": judgement.cause and asdict(judgement.cause),
    }
    with_nulls = json.loads(json.dumps(report | more), parse_constant=lambda _: None)
    return json.dumps(with_nulls, indent=2) + "\n"
