"""Write the parts that reports on spectra and on moments share: the title, the options, and the
statistical tests of random runs.
"""

from verify.guard.coagulation.replicas import FALSE_ALARM, POWER, Tests
from verify.guard.coagulation.setup import GOLOVIN, Setup
from verify.guard.judgement import percent
from verify.guard.report import aligned


def title(setup: Setup) -> str:
    """Return the words that name the exact solution and the time, for the heading of a report or
    plot.
    """
    name, shape = "Golovin's solution", setup.shape
    if setup.case != GOLOVIN:
        start = setup.start.name + (f" (shape {shape:g})" if shape else "")
        name = f"the solution for the {setup.kernel.name} kernel and {start} initial volumes"
    when = "up to" if setup.values == "moments" else "at"
    return f"{name} {when} t = {setup.time:g}, where {setup.scaled_time_in_words}"


def parameters(setup: Setup) -> dict[str, object]:
    """Return the options that describe the problem and the files, for the JSON report."""
    names = "b", "n0", "v0", "time", "size", "values", "density", "weight", "x_at", "scaled_time"
    return setup.case | {name: getattr(setup, name) for name in names}


def table_of_tests(tests: Tests | None) -> list[str]:
    """Return the lines of a table of the statistical tests on random runs, and an empty line.

    Return no lines if there are no tests.
    """
    if not tests:
        return []
    rows = [
        [name.removeprefix("the "), f"{100 * bias:+.3g}%", f"±{100 * margin:.3g}%"]
        for name, bias, margin in zip(tests.names, tests.bias, tests.margins, strict=True)
    ]
    heading = ["Mean of the runs, as a share of the exact total", "Off by", "Allowed"]
    return [*aligned([heading, *rows]), ""]


def no_test_rejects(error_in_b: float | None) -> str:
    """Return the message for random runs that pass, with the error in the kernel's coefficient b
    that would have been detected.
    """
    passed = (
        "no statistical test finds the mean of the runs to differ from the exact solution, at a "
        f"false-alarm rate of {FALSE_ALARM:g}"
    )
    if not error_in_b:
        return passed
    noticed = f"would be noticed {POWER * 10:g} times in 10"
    return f"{passed}. An error of {percent(error_in_b)} in the kernel's coefficient b {noticed}"


def tests_as_json(tests: Tests) -> dict[str, object]:
    rows = zip(tests.names, tests.bias.tolist(), tests.margins.tolist(), strict=True)
    return {
        "count": tests.replicas,
        "false_alarm": FALSE_ALARM,
        "tests": [{"name": name, "bias": bias, "allowed": margin} for name, bias, margin in rows],
    }
