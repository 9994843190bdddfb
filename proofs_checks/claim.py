"""A claim is data: one statement, with the parts that test it and the steps that prove it."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Any, Generic, TypeVar

from proofs_checks import places
from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.former_names import with_former_names
from proofs_checks.proving.reading import Method
from proofs_checks.step import Step, steps_under

Statement = TypeVar("Statement")
"""What a check tests: a formula, a bound, an algorithm."""


class Verdict(StrEnum):
    """From best to worst."""

    PROVED = "proved"
    SUPPORTED = "supported"
    UNDECIDED = "undecided"
    REFUTED = "refuted"
    ERROR = "error"


MEANINGS = {
    Verdict.PROVED: "it is the last step of a proof whose every step is derived by machine or is "
    "a textbook theorem",
    Verdict.SUPPORTED: "checks that could have failed did not; this is not a proof",
    Verdict.UNDECIDED: "no check could tell",
    Verdict.REFUTED: "false as printed: a counterexample meets the hypotheses",
    Verdict.ERROR: "a check crashed, ran out of time, or let a control through",
}


def worst(verdicts: Iterable[Verdict]) -> Verdict:
    return max(verdicts, key=list(Verdict).index)


class Severity(StrEnum):
    """From gravest to least."""

    FALSE_STATEMENT = "false statement"
    FAULTY_STEP = "faulty step"
    MISPRINT = "misprint"
    EDGE_CASE = "edge case"


@dataclass(frozen=True)
class Check(Generic[Statement]):
    run: Callable[[Statement, Context], Evidence]
    controls: Mapping[str, Statement]
    """controls, by name. ``run`` must refute each of them."""


@dataclass(frozen=True)
class Part(Generic[Statement]):
    """A part that brings its own statement. The claims of this project use ``Tested`` instead."""

    name: str
    printed: Statement
    checks: Sequence[Check[Statement]]
    corrected: Statement | None = None
    """Given exactly when ``printed`` is expected to be refuted."""

    @property
    def is_erratum(self) -> bool:
        return self.corrected is not None


class Text(StrEnum):
    """Which text of a claim a part reads."""

    BOTH = "the statement, and the correction if there is one"
    PRINTED = "the statement"
    CORRECTED = "the correction"
    WORDING = "the paper's wording"


@with_former_names(near_misses="controls", faults="model_controls")
@dataclass(frozen=True)
class Tested:
    """A part that is handed the formulas of the text which its claim shows."""

    __test__ = False  # pytest would take the name for that of a test

    name: str
    method: Method
    controls: Mapping[str, str] = field(default_factory=dict)
    """Pieces of the text that holds, each with a false replacement that the method must refute."""
    about: str | Sequence[str] = ()
    """Terms in LaTeX. The part takes the conclusions in which one occurs, or by default all."""
    is_erratum: bool = False
    """Whether it is expected to refute the statement as printed."""
    model_controls: Mapping[str, Method] = field(default_factory=dict)
    """The method on a faulty model or program, by name. Each must refute the text."""
    reads: Text = Text.BOTH
    slack: float = 1.1
    """The factor by which a constant may be off unnoticed; ``math.inf`` for a mere rate."""


USE = "its use"
"""The name of the part that checks a correction against what is drawn from it."""


@dataclass(frozen=True)
class Use:
    """What the paper draws from a corrected statement, and how we know whether that follows."""

    needs: str
    """In plain text."""
    by: Part[Any] | str
    """A check that the correction gives it, or the id of a claim that is checked with it."""
    suffices: bool
    """What is expected to come out."""


@dataclass(frozen=True)
class Correction:
    statement: str
    """In full. If it is empty, it becomes the text of the last step of the proof."""
    change: str
    """What differs from the paper, in plain text for a terminal."""
    severity: Severity
    holds_for: str
    """Its range, in plain text. The checks reach the edges of it."""
    expected: Verdict = Verdict.SUPPORTED
    use: Use | None = None
    """None if we have not checked that it is enough for the step that uses it."""
    proof: Sequence[Step] = ()
    """The last step, which is the statement. It names the steps and claims under it."""
    part_of: str | None = None
    """The id of the erratum whose fault this place only repeats. That fault is counted once."""

    def __post_init__(self) -> None:
        if self.proof and not self.statement:
            object.__setattr__(self, "statement", self.proof[-1].text)


@dataclass(frozen=True, kw_only=True)
class Claim:
    id: str
    title: str
    label: str | None = None
    """The paper's LaTeX label, or its section's; None for a result beyond the paper."""
    restated_by: Sequence[str] = ()
    """The labels of equations that only say the same again."""
    number: str | None = None
    """As "Lemma 3"; None for an equation or a step of a proof."""
    line: int | None = None
    """Where the statement starts in the audited source."""
    also_at: Sequence[int] = ()
    """Lines of other passages that it depends on: definitions, or the same thing said again."""
    former_ids: Sequence[str] = ()
    """Withdrawn claims, whose ids now select this one."""
    statement: str = ""
    """Text, with LaTeX between dollar signs. By default, that of the last step of the proof."""
    wording: str = ""
    """The limit or O(·) that the paper prints, where the statement gives explicit bounds for it."""
    assumptions: Sequence[str] = ()
    reach: str | None = None
    """Which part is checked, where the statement itself is beyond any run."""
    rests_on: Sequence[str] = ()
    """The ids of the claims that the paper's proof uses."""
    parts: Sequence[Tested | Part[Any]] = ()
    proof: Sequence[Step] = ()
    """The last step, which is the statement. It names the steps and claims under it."""
    expected: Verdict
    correction: Correction | None = None
    is_main_theorem: bool = False
    effort: int = 1
    """Rough seconds in the standard profile. Long claims start first, to keep the workers level."""

    shares: str | None = None
    """Names a costly cached computation. Claims that share one prefer the same worker."""

    @property
    def group(self) -> str:
        if self.number:
            return "Theorems, propositions and lemmas"
        return "Equations and steps of the proofs" if self.line else "Beyond the paper"

    @property
    def section(self) -> str:
        return places.section_at(self.line) if self.line else "Beyond the paper"

    @property
    def place(self) -> str:
        """As the PDF shows it."""
        if self.number or not self.line:
            return self.number or ""
        return next(iter(places.equations_labelled(self.label)), places.place_at(self.line))

    @property
    def other_places(self) -> list[str]:
        labels = (self.label, *self.restated_by)
        return [it for each in labels for it in places.equations_labelled(each) if it != self.place]

    @property
    def used_by(self) -> str | None:
        """The id of the claim whose verdict says if the correction is enough."""
        use = self.correction and self.correction.use
        return use.by if use and isinstance(use.by, str) else None

    @property
    def conclusions(self) -> Sequence[Step]:
        """Those of its proof or, for an erratum, of its correction's."""
        return self.correction.proof if self.correction else self.proof

    @property
    def steps(self) -> list[Step]:
        return steps_under(self.conclusions)

    @property
    def premises(self) -> list["Claim"]:
        """The claims that its steps use."""
        used = (each for step in self.steps for each in step.uses if isinstance(each, Claim))
        return list({each.id: each for each in used}.values())

    def __post_init__(self) -> None:
        if self.proof and not self.statement:
            object.__setattr__(self, "statement", self.proof[-1].text)
        is_unchecked = any(isinstance(part, Part) and not part.checks for part in self.parts)
        if is_unchecked or not (self.parts or self.proof):
            raise ValueError(f"{self.id}: a claim needs a proof or parts, and each part a check")
        names = [*(part.name for part in self.parts), *(step.id for step in self.steps)]
        if len(set(names)) < len(names):
            raise ValueError(f"{self.id}: its parts and steps need different names")
        if self.proof and self.correction:
            raise ValueError(f"{self.id}: only the correction of an erratum can have a proof")
        is_erratum = self.expected is Verdict.REFUTED
        has_corrected_part = any(part.is_erratum for part in self.parts)
        if not is_erratum == has_corrected_part == (self.correction is not None):
            raise ValueError(f"{self.id}: refuted claims, and only they, need a correction")
