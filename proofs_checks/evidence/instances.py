"""Test a statement case by case: exactly, in floating point, or against a simulation."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

import gmpy2

from proofs_checks.context import Context
from proofs_checks.evidence.arithmetic import precision
from proofs_checks.evidence.cases import Case, Cases, shown
from proofs_checks.evidence.meanings import Meanings, indexed
from proofs_checks.evidence.numbers import ROUNDING, Numbers
from proofs_checks.evidence.statistical import FALSE_ALARM
from proofs_checks.evidence.uncertain import (
    ErrorSource,
    Interval,
    UndefinedError,
    UnsettledError,
    Value,
    ends,
    middle,
    source_of,
)
from proofs_checks.findings import (
    Counterexample,
    Evidence,
    Kind,
    Outcome,
    counted,
    describe,
    refutation,
)
from proofs_checks.proving.formulas import Node, UnreadableError, links
from proofs_checks.proving.reading import Conclusion, Method, Said, Sentence

_VACUOUS = "a bound on a probability is 1 or more, or the condition of an implication is false"


def on_instances(
    cases: Cases,
    meanings: Meanings | None = None,
    *,
    every: str | None = None,
    subject: str | None = None,
    tolerance: float = ROUNDING,
    our_constants: bool = False,
) -> Method:
    r"""Return a method that evaluates a statement's conclusions in each case that meets its
    hypotheses.

    A case gives the parameters by name, and its attribute ``_count``, if any, says for how many
    instances it stands. ``meanings`` computes the terms that the statement describes in words, and
    ``tolerance`` is the relative error allowed to such a float. ``every`` describes the cases if
    they are exhaustive, and ``subject`` names the left side in a counterexample. With
    ``our_constants`` the meanings supply constants that the paper leaves unnamed, so a failure
    refutes nothing.

    The evidence is undecided if some conclusion is tested in no case; a bound of 1 or more on a
    probability counts as no test. The method raises ``UnreadableError`` if a term in the statement
    is given no value.

    >>> from proofs_checks.context import Profile
    >>> from proofs_checks.evidence.cases import grid
    >>> from proofs_checks.proving.reading import read
    >>> check = on_instances(grid(n=[1, 2, 3]))
    >>> check(read(r"If $n \ge 2$, then $n^2 \le 2^n$."), Context(Profile.QUICK, 0)).summary
    'at n = 3, the left side is 9 and the right side is 8'
    """
    known = indexed(meanings)

    def run(said: Said, context: Context) -> Evidence:
        tally = Tally(said, Kind.EXHAUSTIVE if every else Kind.NUMERIC, subject)
        for case in cases(context):
            if found := tally.counterexample(case, Numbers(case, known, context, tolerance)):
                if our_constants:
                    reason = (
                        f"{found.summary}; that refutes nothing, because the paper leaves its "
                        "constant unnamed and this one is ours"
                    )
                    return Evidence(tally.kind, Outcome.UNDECIDED, reason, {"has_model": True})
                return tally.refutation(found)
        return tally.evidence(every)

    return run


def admitted(said: Said, numbers: Numbers) -> Iterator[Sentence]:
    """Yield each concluding sentence of a statement ("If A, then B") whose hypotheses hold at the
    parameter values of the formula evaluator ``numbers``.

    While a sentence is being yielded, that evaluator also knows the names that the sentence
    defines.
    """
    if not _all_hold(numbers, said.setting):
        return
    definitions = numbers.definitions
    for sentence in said.sentences:
        numbers.definitions = dict(definitions)
        if _all_hold(numbers, sentence.hypotheses):
            yield sentence
        if len(numbers.definitions) > len(definitions):
            numbers.known = {}


def _all_hold(numbers: Numbers, hypotheses: Iterable[Node]) -> bool:
    try:
        return all(map(numbers.holds, numbers.conditions(hypotheses)))
    except UndefinedError:
        return False


@dataclass
class Tally:
    """Evaluate a statement in one case after another, and sum up the cases as evidence."""

    said: Said
    kind: Kind
    subject: str | None = None
    counts_vacuous: bool = False
    """Whether to count a case that tests nothing, as when a probability is bounded by 1 or more."""
    count: int = 0
    vacuous: int = 0
    """The number of test cases that met a statement's hypotheses but could not have refuted it, as
    when its upper bound on a probability is 1 or more.
    """
    estimates: int = 0
    """The number of confidence intervals used so far, each of which could raise a false alarm."""
    closest: float = 0.0
    """The largest ratio of a quantity to its claimed upper bound, over the test cases so far. A
    ratio near 1 shows that the bound is nearly attained.
    """
    widest: float = 0.0
    """The largest relative numerical uncertainty in the two sides of a tested equation, over the
    test cases so far. It says how closely the equation has been confirmed.
    """
    resolution: float = 0.0
    """The smallest bound on a probability that the simulation has enough random samples to confirm.

    It is the largest 95% upper confidence bound on a simulated probability that exceeded the bound
    which the statement claims, or 0 if none did.
    """
    unsettled: str | None = None
    """Why a numerical method last failed to find a value, and in which case; None if none failed.
    """
    unconfirmed: int = 0
    """How many comparisons failed with a quick numerical integral or derivative, and then could not
    be decided by the slower and safer method.
    """
    tested: set[tuple[int, int]] = field(default_factory=set)
    """The comparisons of the statement that some case has tested. Each is a pair: the number of its
    conclusion, and its position within a chain such as a < b ≤ c.
    """

    def counterexample(self, case: Case, numbers: Numbers) -> Counterexample | None:
        """Evaluate the statement in one more case, and return a counterexample if it fails."""
        informative = says_nothing = False
        with precision():
            for sentence in admitted(self.said, numbers):
                for conclusion in sentence.conclusions:
                    for place, link in enumerate(links([conclusion.formula])):
                        try:
                            if failure := self._failure(numbers, conclusion, link):
                                self.estimates += numbers.estimates
                                return self._counterexample(case, conclusion, failure, numbers)
                        except UnsettledError as error:
                            self.unsettled = f"{error} at {describe(shown(case))}"
                            continue
                        if self._is_informative(link, numbers) or self.counts_vacuous:
                            self.tested.add((conclusion.number, place))
                            informative = True
                        else:
                            says_nothing = True
        if informative:
            self.count += getattr(case, "_count", 1)
        self.vacuous += says_nothing and not informative
        self.estimates += numbers.estimates
        return None

    def _failure(self, numbers: Numbers, conclusion: Conclusion, link: Node) -> str | None:
        """Evaluate one comparison, such as a ≤ b, from a statement's conclusions in one test case.
        Return words that say how the comparison fails, or None if it holds.
        """
        numbers.sides, numbers.events = None, []
        try:
            if numbers.holds(link, lenient=True):
                return None
            # A control's counterexample is shown to no one, so it is not worth confirming.
            if numbers.used_calculus and numbers.context.shrinks:
                self.unconfirmed += 1  # it stays counted if the second evaluation does not settle
                holds = numbers.holds_after_all(link)
                self.unconfirmed -= 1
                if holds:
                    return None
        except UndefinedError as error:
            numbers.sides = None
            return f"a conclusion is undefined, because {error}"
        except UnreadableError as error:
            raise UnreadableError(f"cannot evaluate ${conclusion.latex}$: {error}") from None
        if not numbers.sides or link.operation in ("or", "iff", "in", "notin", "integer", "sim"):
            numbers.sides = None
            return "the formula is false"
        left, right = written(numbers.sides)
        verb = {"=": "not", "le": "above the bound", "ge": "below the bound"}.get(link.operation)
        if self.subject and verb:
            return f"{self.subject} is {left}, {verb} {right}"
        return f"the left side is {left} and the right side is {right}"

    def _counterexample(
        self, case: Case, conclusion: Conclusion, failure: str, numbers: Numbers
    ) -> Counterexample:
        values: dict[str, object] = {**shown(case)}
        where = f"at {describe(values)}, " if values else ""
        if self.said.conclusions[1:] and not self.subject:
            failure = f"formula {conclusion.number} fails: {failure}"
        if numbers.sides:
            values["left"], values["right"] = written(numbers.sides)
        if numbers.estimates:
            values["where"], failure = shown(case), f"by simulation {failure}"
        return Counterexample(where + failure, values)

    def _is_informative(self, link: Node, numbers: Numbers) -> bool:
        """Tell whether a comparison that held in a test case was a real test, unlike "probability ≤
        1", which cannot fail. Also record, for the report, how close its two sides came.
        """
        if link.operation == "implies":
            return numbers.holds(link.operands[0])
        if not numbers.sides or link.operation not in ("=", "le", "ge", "<", ">"):
            return True
        if link.operation == "=":
            widths = (side.high - side.low for side in numbers.sides if isinstance(side, Interval))
            if scale := max(abs(middle(side)) for side in numbers.sides):
                self.widest = max(self.widest, float(sum(widths) / 2 / scale))
            return True
        direction = 1 if link.operation in ("le", "<") else -1
        (smaller, larger), formulas = numbers.sides[::direction], link.operands[::direction]
        if formulas[0].operation == "probability" and ends(larger)[0] >= 1:
            return False
        if formulas[1].operation == "probability" and ends(smaller)[1] <= 0:
            return False
        for event in numbers.events if formulas[0].operation == "probability" else ():
            if not event.values.all() and event.most_likely(0.95) > ends(larger)[1]:
                self.resolution = max(self.resolution, event.most_likely(0.95))
        if direction > 0 and middle(larger) > 0 and not numbers.estimates:
            self.closest = max(self.closest, float(ends(smaller)[1] / ends(larger)[1]))
        return True

    def refutation(self, found: Counterexample) -> Evidence:
        if "where" in found.values:
            return refutation(Kind.STATISTICAL, found, false_alarm=FALSE_ALARM)
        return refutation(self.kind, found)

    def untested(self) -> list[int]:
        """List, by their position in the statement, the conclusions that contain an equation or
        inequality which no test case has yet tested.
        """
        return [
            conclusion.number
            for conclusion in self.said.conclusions
            for place, _ in enumerate(links([conclusion.formula]))
            if (conclusion.number, place) not in self.tested
        ]

    def evidence(self, every: str | None = None) -> Evidence:
        kind = Kind.STATISTICAL if self.estimates else self.kind
        if (untested := self.untested()) or self.unsettled or not self.count:
            if self.count:
                reason = f"no case tests formula {untested[0]}" if untested else ""
            elif self.vacuous:
                reason = f"the statement says nothing in any case, because {_VACUOUS}"
            else:
                reason = "no case meets the hypotheses"
            return Evidence(kind, Outcome.UNDECIDED, self.unsettled or reason)
        details: dict[str, object] = {"count": self.count} | ({"size": every} if every else {})
        summary = f"holds in {counted(self.count, 'case')}"
        if self.estimates:
            summary = f"agrees with simulation in {counted(self.count, 'case')}"
            details["false_alarm"] = FALSE_ALARM * self.estimates
        elif every:
            summary = f"holds on all {self.count:,} {every}"
        if self.widest and not self.estimates:
            details["digits"] = digits = max(0, math.floor(0.5 - math.log10(self.widest)))
            summary += f", to {digits} digits"
        if self.closest:
            summary += f", reaching {self.closest:.2g} times the upper bound"
            details["closest"] = self.closest
        if self.resolution:
            summary += (
                "; this number of runs can only confirm that the probability is below "
                f"{self.resolution:.2g}, with 95% confidence"
            )
        if self.vacuous:
            further = counted(self.vacuous, "further case")
            summary += f"; the statement says nothing in {further}, where {_VACUOUS}"
        return Evidence(kind, Outcome.SUPPORTS, summary, details)


def written(sides: Sequence[Value]) -> list[str]:
    """Write the two sides of a comparison as text, with enough digits to tell them apart."""
    for digits in (6, 15, 40, 75):
        if len({f"{gmpy2.mpfr(middle(side)):.{digits}g}" for side in sides}) > 1:
            return [_written(side, digits) for side in sides]
    left, right = (_written(side, 6) for side in sides)
    excess = gmpy2.mpfr(middle(sides[0]) - middle(sides[1]))
    return [f"{right} {excess:+.3g}" if excess and not source_of(*sides) else left, right]


def _written(value: Value, digits: int) -> str:
    if isinstance(value, Interval) and value.source is not ErrorSource.ROUNDING:
        return "between {} and {}".format(*(f"{gmpy2.mpfr(end):.{digits}g}" for end in ends(value)))
    if type(value) is gmpy2.mpq and max(map(abs, value.as_integer_ratio())) < 10**5:
        return str(value)
    return f"{gmpy2.mpfr(middle(value)):.{digits}g}"
