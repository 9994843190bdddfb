"""Define a claim: one statement, with the parts that test it and the steps that prove it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Generic, TypeVar

from geomatch.former_names import with_former_names
from proofs_checks import places
from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving.reading import Method
from proofs_checks.step import Step, steps_under

Statement = TypeVar("Statement")
"""The type of what a check tests, such as a formula, a bound or an algorithm."""


class Verdict(StrEnum):
    """What came out for a claim. The members are listed from best to worst.

    Each member is also a string. A string that names no verdict raises ``ValueError``.

    >>> Verdict("refuted") is Verdict.REFUTED, Verdict.PROVED == "proved"
    (True, True)
    >>> print(worst([Verdict.PROVED, Verdict.UNDECIDED, Verdict.SUPPORTED]))
    undecided
    """

    PROVED = "proved"
    SUPPORTED = "supported"
    UNDECIDED = "undecided"
    REFUTED = "refuted"
    ERROR = "error"


MEANINGS = {
    Verdict.PROVED: "the statement has a proof in which every step is derived by machine or "
    "applies a textbook theorem",
    Verdict.SUPPORTED: "checks that could have failed did not; this is not a proof",
    Verdict.UNDECIDED: "no check could tell whether the statement holds",
    Verdict.REFUTED: "false as printed: a counterexample meets the hypotheses",
    Verdict.ERROR: "a check crashed, ran out of time or accepted a deliberately false variant, or "
    "a formula went unchecked",
}


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=list(Verdict).index)


class Severity(StrEnum):
    """How grave an erratum in the paper is. The members are listed from gravest to mildest.

    Each member is also a string. A string that names no severity raises ``ValueError``.

    >>> Severity("faulty step") is Severity.FAULTY_STEP
    True
    >>> print(", ".join(Severity))
    false statement, faulty step, misprint, edge case
    """

    FALSE_STATEMENT = "false statement"
    FAULTY_STEP = "faulty step"
    MISPRINT = "misprint"
    EDGE_CASE = "edge case"


@dataclass(frozen=True)
class Check(Generic[Statement]):
    """A function that tests a statement, with false statements that show that it can fail."""

    run: Callable[[Statement, Context], Evidence]
    controls: Mapping[str, Statement]
    """Deliberately false variants of the statement, by name. The check must reject each one."""


@dataclass(frozen=True)
class Part(Generic[Statement]):
    """A part of a claim whose statement is a Python object rather than text, together with the
    checks that test that object.

    Nothing ensures that the object agrees with the text that reports show for the claim. So prefer
    the class ``Tested``, whose checks parse that text.
    """

    name: str
    printed: Statement
    checks: Sequence[Check[Statement]]
    corrected: Statement | None = None
    """The repaired statement. Give it exactly when the printed one is expected to be refuted."""

    @property
    def is_erratum(self) -> bool:
        return self.corrected is not None


class Text(StrEnum):
    """Which text of a claim a test reads: the statement, its correction or the paper's wording."""

    BOTH = "the statement, and the correction if there is one"
    PRINTED = "the statement"
    CORRECTED = "the correction"
    WORDING = "the paper's wording"


@with_former_names(near_misses="controls", faults="model_controls")
@dataclass(frozen=True)
class Tested:
    r"""A part of a claim that tests the formulas in the claim's own text, by one method.

    Making a part raises nothing. When the claim is judged, its verdict is ``error`` if the method
    accepts a control (a deliberately false edit of the text), if the text that a control replaces
    does not occur exactly once, or if a part that refutes nothing has no control.

    >>> from proofs_checks.context import Profile
    >>> from proofs_checks.evidence.cases import grid
    >>> from proofs_checks.evidence.instances import on_instances
    >>> from proofs_checks.judge import judge
    >>> part = Tested("squares", on_instances(grid(n=[1, 2, 3])), controls={"n^2": "n/2"})
    >>> claim = Claim(
    ...     id="squares", title="", statement=r"$n \le n^2$.", parts=[part],
    ...     expected=Verdict.SUPPORTED,
    ... )
    >>> result = judge(claim, Context(Profile.QUICK, seed=0))
    >>> print(result.verdict, result.caught)
    supported 1
    """

    __test__ = False  # pytest would take the name for that of a test

    name: str
    method: Method
    controls: Mapping[str, str] = field(default_factory=dict)
    """Edits, as ``{old: new}``, that each make the true text false. The test must reject each.

    For an erratum they are applied to the correction.
    """
    about: str | Sequence[str] = ()
    """LaTeX terms that select which conclusions of the claim this test checks: those that contain
    one of the terms. If no term is given, every conclusion is checked.
    """
    is_erratum: bool = False
    """Whether this test is expected to refute the statement as the paper prints it."""
    model_controls: Mapping[str, Method] = field(default_factory=dict)
    """Variants of this test, by name, that run a deliberately broken model or program.

    Each variant must reject the claim's unedited statement, which shows that the test can fail.
    """
    reads: Text = Text.BOTH
    slack: float = 1.1
    """The factor by which a constant in the statement may be wrong without the test noticing.

    It is ``math.inf`` where only a rate of decay is tested.
    """


USE = "its use"
"""The name of the part that checks whether a correction is enough for the paper's next step."""


@dataclass(frozen=True)
class Use:
    """What the paper deduces from a faulty statement, and how to check that the correction gives
    it.
    """

    needs: str
    """What the paper's later argument needs from the corrected statement, in plain text."""
    by: Part[Any] | str
    """How to tell whether a corrected statement is strong enough for the paper's later argument:
    either a check of that, or the id of a claim that uses the corrected statement.
    """
    suffices: bool
    """Whether the correction is expected to be enough for the paper's later argument."""


@dataclass(frozen=True)
class Correction:
    r"""The repaired form of a statement that is false as the paper prints it.

    Making a correction raises nothing. A ``Claim`` raises ``ValueError`` if it is given a
    correction and is not expected to be refuted.

    >>> correction = Correction(
    ...     r"If $n \ge 4$, then $n^2 \le 2^n$.", "Start at 4.", Severity.EDGE_CASE, "n ≥ 4"
    ... )
    >>> print(correction.severity, correction.expected, sep=", ")
    edge case, supported
    """

    statement: str
    """The whole corrected statement. If empty, it is taken from the last step of the proof."""
    change: str
    """How the correction differs from the paper, in plain text for a terminal."""
    severity: Severity
    holds_for: str
    """The parameter range in which the correction holds, in plain text. Checks reach its edges."""
    expected: Verdict = Verdict.SUPPORTED
    use: Use | None = None
    """Whether the correction is enough for the paper's next step; None if that is not checked."""
    proof: Sequence[Step] = ()
    """A list with the last step of the correction's proof, which links to the earlier steps."""
    part_of: str | None = None
    """The id of another erratum, if this one only repeats that fault and is not counted again."""

    def __post_init__(self) -> None:
        if self.proof and not self.statement:
            object.__setattr__(self, "statement", self.proof[-1].text)


@dataclass(frozen=True, kw_only=True)
class Claim:
    """One statement, with the parts that test it or the steps that prove it, and its expected
    verdict.

    Raises ``ValueError`` if the claim has neither parts nor a proof, if a part has no check, or if
    two parts or steps share a name. Also raises it unless these three come together: the expected
    verdict ``refuted``, a correction, and a part that is marked as an erratum. The proof of an
    erratum belongs to its correction, and raises ``ValueError`` on the claim itself.

    >>> from proofs_checks.proving.smt import by_solver
    >>> from proofs_checks.step import Setting
    >>> step = Setting("Let $x > 1$.").machine("square", "$x^2 > x$.", by_solver(), {">": "<"})
    >>> Claim(id="square", title="Squares grow", proof=[step], expected=Verdict.PROVED).statement
    'Let $x > 1$. Then $x^2 > x$.'
    >>> Claim(id="empty", title="", expected=Verdict.PROVED)  # doctest: +ELLIPSIS
    Traceback (most recent call last):
    ValueError: empty: a claim needs a proof or parts that test it, ...
    """

    id: str
    title: str
    label: str | None = None
    """The LaTeX label of the statement or of its section in the paper; None for our own theorems.
    """
    restated_by: Sequence[str] = ()
    """The LaTeX labels of other equations in the paper that only repeat this claim's statement."""
    number: str | None = None
    """The statement's number in the paper, such as "Lemma 3"; None for an equation or a step."""
    line: int | None = None
    """The line of the paper's LaTeX source at which the statement starts."""
    also_at: Sequence[int] = ()
    """Other lines of the paper's source that the claim depends on: definitions and repetitions."""
    former_ids: Sequence[str] = ()
    """The ids of withdrawn claims. A user who asks for one of them gets this claim instead."""
    statement: str = ""
    """What is claimed, with LaTeX between dollar signs; by default the proof's last step."""
    wording: str = ""
    """The limit or O(·) that the paper prints, if our statement gives explicit bounds instead."""
    assumptions: Sequence[str] = ()
    reach: str | None = None
    """Which part of the statement is checked, if no feasible computation can test all of it."""
    rests_on: Sequence[str] = ()
    """The ids of the claims that the paper's own proof of this statement uses."""
    parts: Sequence[Tested | Part[Any]] = ()
    proof: Sequence[Step] = ()
    """A list with the last step of our proof, which is the statement and links to earlier steps."""
    expected: Verdict
    correction: Correction | None = None
    is_main_theorem: bool = False
    effort: int = 1
    """Roughly how many seconds the claim's checks take in the standard profile.

    Slow claims are started first, so that the worker processes finish together.
    """

    shares: str | None = None
    """The name of a slow, cached computation. Claims that name the same one prefer one worker."""

    @property
    def group(self) -> str:
        """The heading under which reports list the claim."""
        if self.number:
            return "Theorems, propositions and lemmas"
        return "Equations and steps of the proofs" if self.line else "Beyond the paper"

    @property
    def section(self) -> str:
        return places.section_at(self.line) if self.line else "Beyond the paper"

    @property
    def place(self) -> str:
        """The statement's place in the paper's PDF, such as "Lemma 3", "Eq. (34)" or "§4.1"."""
        if self.number or not self.line:
            return self.number or ""
        return next(iter(places.equations_labelled(self.label)), places.place_at(self.line))

    @property
    def other_places(self) -> list[str]:
        """The further equations in the PDF that this claim covers, such as "Eq. (16)"."""
        labels = (self.label, *self.restated_by)
        numbers = (number for label in labels for number in places.equations_labelled(label))
        return [number for number in numbers if number != self.place]

    @property
    def used_by(self) -> str | None:
        """The id of the claim whose verdict shows if this claim's correction is enough, or None."""
        use = self.correction and self.correction.use
        return use.by if use and isinstance(use.by, str) else None

    @property
    def conclusions(self) -> Sequence[Step]:
        """The final steps of the claim's proof or, for an erratum, of its correction's proof."""
        return self.correction.proof if self.correction else self.proof

    @property
    def steps(self) -> list[Step]:
        return steps_under(self.conclusions)

    @property
    def premises(self) -> list["Claim"]:
        """The other claims that the steps of this claim's proof use directly."""
        used = (
            premise for step in self.steps for premise in step.uses if isinstance(premise, Claim)
        )
        return list({claim.id: claim for claim in used}.values())

    def __post_init__(self) -> None:
        if self.proof and not self.statement:
            object.__setattr__(self, "statement", self.proof[-1].text)
        is_unchecked = any(isinstance(part, Part) and not part.checks for part in self.parts)
        if is_unchecked or not (self.parts or self.proof):
            raise ValueError(
                f"{self.id}: a claim needs a proof or parts that test it, and each of those parts "
                "needs at least one check"
            )
        names = [*(part.name for part in self.parts), *(step.id for step in self.steps)]
        if len(set(names)) < len(names):
            raise ValueError(f"{self.id}: its parts and steps need different names")
        if self.proof and self.correction:
            raise ValueError(
                f"{self.id}: a claim that is false as printed cannot have a proof; only the "
                "correction of an erratum can have a proof, so give it to the correction"
            )
        is_erratum = self.expected is Verdict.REFUTED
        has_corrected_part = any(part.is_erratum for part in self.parts)
        if not is_erratum == has_corrected_part == (self.correction is not None):
            raise ValueError(
                f"{self.id}: refuted claims, and only they, need a correction. Give all or none of "
                "these: the expected verdict refuted, a correction, and a part that is marked as "
                "an erratum"
            )
