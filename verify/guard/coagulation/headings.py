"""What the reports on a spectrum and on moments both say: the case, and the tests of replicas."""

from verify.guard.coagulation.replicas import FALSE_ALARM, POWER, Tests
from verify.guard.coagulation.setup import GOLOVIN, Setup
from verify.guard.judgement import percent
from verify.guard.report import aligned


def title(setup: Setup) -> str:
    name, shape = "Golovin's solution", setup.shape
    if setup.case != GOLOVIN:
        start = setup.start.name + (f" (shape {shape:g})" if shape else "")
        name = f"the {setup.kernel.name} kernel's solution from the {start} start"
    when = "up to" if setup.values == "moments" else "at"
    return f"{name} {when} t = {setup.time:g}, where {setup.scaled_time_in_words}"


def parameters(setup: Setup) -> dict[str, object]:
    names = "b", "n0", "v0", "time", "size", "values", "density", "weight", "x_at", "scaled_time"
    return setup.case | {name: getattr(setup, name) for name in names}


def table_of_tests(tests: Tests | None) -> list[str]:
    """The lines of the table, with an empty one after them; none if there are no replicas."""
    if not tests:
        return []
    rows = [
        [name.removeprefix("the "), f"{100 * bias:+.3g}%", f"±{100 * margin:.3g}%"]
        for name, bias, margin in zip(tests.names, tests.bias, tests.margins, strict=True)
    ]
    return [*aligned([["Test, as a share of the whole", "Off by", "Allowed"], *rows]), ""]


def no_test_rejects(error_in_b: float | None) -> str:
    passed = f"no test rejects the replicas, at a false-alarm rate of {FALSE_ALARM:g}"
    if not error_in_b:
        return passed
    noticed = f"would be noticed {POWER * 10:g} times in 10"
    return f"{passed}. An error of {percent(error_in_b)} in b {noticed}"


def tests_as_json(tests: Tests) -> dict[str, object]:
    rows = zip(tests.names, tests.bias.tolist(), tests.margins.tolist(), strict=True)
    return {
        "count": tests.replicas,
        "false_alarm": FALSE_ALARM,
        "tests": [{"name": name, "bias": bias, "allowed": margin} for name, bias, margin in rows],
    }
