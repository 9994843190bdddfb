"""Define the steps of a proof: what each says, which steps it uses, and how it is checked."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Protocol, TypedDict, Unpack

from geomatch.former_names import with_former_names
from proofs_checks.proving.formulas import Node, UnreadableError, all_names
from proofs_checks.proving.reading import Method, Said, read, shown, split


class Basis(StrEnum):
    """How a proof step is justified: by machine, by a textbook theorem, or by an argument."""

    MACHINE = "machine"
    CITED = "cited"
    ARGUED = "argued"


BASES = {
    Basis.MACHINE: "derived for all parameters from its setting and the steps that it uses, by "
    "SymPy, an SMT solver or ball arithmetic",
    Basis.CITED: "one application of one named textbook theorem, tested on instances",
    Basis.ARGUED: "a written argument, only tested on instances",
}


class Premise(Protocol):
    """Something that a proof step can use: an earlier step, or another claim with a proof."""

    @property
    def id(self) -> str: ...

    @property
    def conclusions(self) -> Sequence["Step"]: ...


@with_former_names(near_misses="controls", faults="model_controls")
@dataclass(frozen=True, eq=False)
class Step:
    """One step of a proof. It can use only steps made before it, so no proof is circular."""

    id: str
    basis: Basis
    setting: str
    statement: str
    """What the step concludes, with LaTeX between dollar signs. Its check reads these formulas."""
    method: Method
    controls: Mapping[str, str]
    """Edits, as ``{old: new}``, that each make the step false. Its check must reject each one.

    The old text must occur exactly once in the statement, or else exactly once in the setting.
    """
    uses: Sequence[Premise] = ()
    because: str = ""
    """Why the step holds, in words: an argument, or how the cited theorem is applied.

    An argument names each step that it uses by its id “in curly quotes”.
    """
    model_controls: Mapping[str, Method] = field(default_factory=dict)
    """Variants of a proof step's check, by name, that run a deliberately broken model or program.

    Each variant must reject the step's unedited statement, which shows that the check can fail.
    """
    cites: str | None = None
    """The name of the textbook theorem that the step applies, if the step is a citation."""
    needs: str | Sequence[str] = ()
    """The hypotheses of the cited theorem, which z3 must derive from the steps that this one uses.

    Each text is read under this step's hypotheses, unless it begins with descriptions or hypotheses
    of its own.
    """
    auxiliary: str = ""
    """Text that describes or defines helper names, which the derivation of a proof step needs but
    its statement does not use.

    The text may introduce new names, but may assume nothing about the names in the statement.
    """
    tested_by: Method | None = None
    """A custom numerical cross-check for a proof step that is derived by machine. By default such a
    step is cross-checked by evaluating it at random values of its variables.

    Give a custom check where random numbers cannot stand for the objects that the step describes in
    words.
    """

    def __post_init__(self) -> None:
        if not (self.controls or self.model_controls):
            raise ValueError(f"{self.id}: a step needs a control, an edit that makes it false")
        if self.basis is not Basis.MACHINE and not self.because:
            raise ValueError(f"{self.id}: a step that is {self.basis} must say why it holds")

    @property
    def conclusions(self) -> Sequence["Step"]:
        return [self]

    @property
    def text(self) -> str:
        """The step's hypotheses and conclusions as the one text that reports show."""
        return shown(self.setting, self.statement)

    @property
    def theorem(self) -> str | None:
        """The name of the textbook theorem that a cited step applies; None for any other step.

        Programs written before ``cites`` existed give that name in ``because``.
        """
        return (self.cites or self.because) if self.basis is Basis.CITED else None

    @property
    def needed_texts(self) -> list[str]:
        return [self.needs] if isinstance(self.needs, str) else list(self.needs)

    def said(self, old: str = "", new: str = "") -> Said:
        """Parse the step and the steps that it uses, after replacing ``old`` by ``new`` in its
        text.
        """
        setting, statement = edited(self.id, self.setting, self.statement, old, new)
        if read(setting, self.auxiliary).sentences:
            raise UnreadableError(f"cannot read “{setting}”: a hypothesis must begin with “Let”")
        if words := read(statement).descriptions:
            raise UnreadableError(
                f"cannot read “{words[0]}” among the conclusions of a proof step: no check reads "
                "words, so put this description before the conclusions"
            )
        if self.auxiliary:
            _check_auxiliary(self.auxiliary, read(setting, statement))
        return self._with_premises(read(setting, self.auxiliary, statement))

    def needed(self) -> Iterator[Said]:
        """Parse each hypothesis of the cited theorem, with the used steps that may help to derive
        it.

        A used step is left out if it has a description in words that the hypothesis lacks.
        """
        for text in self.needed_texts:
            setting = () if split(text)[0] else (self.setting, self.auxiliary)
            said = self._with_premises(read(*setting, text))
            fitting = (
                premise
                for premise in said.premises
                if set(premise.descriptions) <= set(said.descriptions)
            )
            yield replace(said, premises=tuple(fitting))

    def _with_premises(self, said: Said) -> Said:
        used = (step for premise in self.uses for step in premise.conclusions)
        return replace(said, premises=tuple(read(step.setting, step.statement) for step in used))

    def parsed_controls(self) -> Iterator[tuple[str, Method, Said]]:
        """Yield the name, the check and the parsed text of each false variant of the step."""
        for old, new in self.controls.items():
            yield label_of(old, new), self.method, self.said(old, new)
        for name, method in self.model_controls.items():
            yield name, method, self.said()


def _check_auxiliary(text: str, shown: Said) -> None:
    """Raise ``UnreadableError`` unless the helper definitions of a proof step only introduce new
    names. Otherwise they could add a hidden assumption about a name in the step's statement.
    """
    auxiliary = read(text)
    taken = shown.described | all_names(*shown.formulas) | set(shown.functions)
    given = (formula for sentence in shown.sentences for formula in sentence.hypotheses)
    introduced = shown.described | all_names(*shown.setting, *given)
    if clash := taken & {*auxiliary.functions, *(auxiliary.described - introduced)}:
        raise UnreadableError(
            f"the statement of a proof step has the name {min(clash)}, which only auxiliary text "
            "explains. Describe or define that name in the step's setting, which the reports show"
        )
    for formula in auxiliary.setting:
        match formula:
            case Node("=", (Node("name", (name,)), body)) if name not in (
                taken := taken | auxiliary.described | all_names(body)
            ):
                taken |= {name}
            case _:
                raise UnreadableError(
                    "a proof step's auxiliary text can only define new names, each by an equation "
                    f"“name = formula”, and this text does more: “{text}”"
                )


def edited(name: str, setting: str, statement: str, old: str, new: str) -> tuple[str, str]:
    """Replace ``old`` by ``new`` in a statement or else in its setting, and return both texts.

    Raises ``ValueError``, with ``name`` in the message, unless the place is unique.
    """
    if not old or statement.count(old) == 1:
        return setting, statement.replace(old, new)
    if (statement.count(old), setting.count(old)) == (0, 1):
        return setting.replace(old, new), statement
    raise ValueError(
        f"{name}: the text to replace, {old!r}, does not occur exactly once in this proof step's "
        "conclusions or, failing that, in its descriptions and hypotheses"
    )


def label_of(old: str, new: str) -> str:
    """Name an edit for a report, as "`new` for `old`", or as "no `old`" if it only deletes."""
    return f"`{new}` for `{old}`" if new else f"no `{old}`"


Checked = tuple[str, Method, Mapping[str, str]]
"""A step's conclusions, the method that checks them, and the edits that make them false."""


class Grounds(TypedDict, total=False):
    """The optional keyword arguments with which a proof step is made. ``Step`` describes each."""

    uses: Sequence[Premise]
    because: str
    model_controls: Mapping[str, Method]
    cites: str
    needs: str | Sequence[str]
    auxiliary: str
    tested_by: Method


@dataclass(frozen=True)
class Setting:
    """The descriptions and hypotheses that several proof steps share, with methods to make steps.

    Each method takes the step's id, its conclusions, the method that checks them, and its controls:
    edits, as ``{old: new}``, that make the step false. A step with no control raises
    ``ValueError``. The text is parsed only when the step is checked, and unreadable text leaves the
    step undecided.

    >>> from proofs_checks.proving.smt import by_solver
    >>> setting = Setting("Let $x > 1$.") + "Let $y = x^2$."
    >>> setting.machine("grows", "$y > x$.", by_solver(), {">": "<"}).text
    'Let $x > 1$. Let $y = x^2$. Then $y > x$.'
    """

    text: str = ""

    def __add__(self, more: "str | Setting") -> "Setting":
        """Return the descriptions and hypotheses that these proof steps share, followed by those in
        ``more``, as a new ``Setting``.

        >>> (Setting("Let $x > 1$.") + "Let $y > x$.").text
        'Let $x > 1$. Let $y > x$.'
        """
        added = more.text if isinstance(more, Setting) else more
        return Setting(f"{self.text} {added}".replace("  ", " ").strip())

    def machine(self, name: str, *check: *Checked, **more: Unpack[Grounds]) -> Step:
        """Make a proof step that z3, SymPy or interval arithmetic must derive for all parameters.

        Raises ``ValueError`` if the step has no control, which is an edit that makes it false.

        >>> from proofs_checks.proving.smt import by_solver
        >>> step = Setting("Let $x > 1$.").machine("grows", "$x^2 > x$.", by_solver(), {">": "<"})
        >>> print(step.basis, step.text, sep=": ")
        machine: Let $x > 1$. Then $x^2 > x$.
        """
        return Step(name, Basis.MACHINE, self.text, *check, **more)

    def cited(self, name: str, *check: *Checked, **more: Unpack[Grounds]) -> Step:
        r"""Make a proof step that applies one textbook theorem, and is tested on instances.

        Raises ``ValueError`` if ``because`` is missing, or if the step has no control, which is an
        edit that makes it false.

        >>> from proofs_checks.evidence.cases import grid
        >>> from proofs_checks.evidence.instances import on_instances
        >>> step = Setting(r"Let $n \ge 1$.").cited(
        ...     "doubling", r"$2^n \ge 1 + n$.", on_instances(grid(n=[1, 5])), {"1 +": "2 +"},
        ...     cites="Bernoulli's inequality", because="Apply it to (1 + 1)^n.",
        ... )
        >>> step.theorem
        "Bernoulli's inequality"
        """
        return Step(name, Basis.CITED, self.text, *check, **more)

    def argued(self, name: str, *check: *Checked, **more: Unpack[Grounds]) -> Step:
        r"""Make a proof step that is argued in words and only tested on instances.

        A claim whose proof has such a step is at best ``supported``. Raises ``ValueError`` if
        ``because`` is missing, or if the step has no control, which is an edit that makes it false.

        >>> from proofs_checks.evidence.cases import grid
        >>> from proofs_checks.evidence.instances import on_instances
        >>> step = Setting(r"Let $n \in \mathbb N$.").argued(
        ...     "subsets", "$2^n > n$.", on_instances(grid(n=[0, 1, 5])), {"> n": "> 2n"},
        ...     because="A set of n points has n singletons and the empty set among its subsets.",
        ... )
        >>> print(step.basis)
        argued
        """
        return Step(name, Basis.ARGUED, self.text, *check, **more)


def steps_under(conclusions: Iterable[Step]) -> list[Step]:
    """List the given proof steps and all steps that they use, each after the ones it uses."""
    found: dict[Step, None] = {}
    for step in conclusions:
        found |= dict.fromkeys(
            steps_under(premise for premise in step.uses if isinstance(premise, Step))
        )
        found[step] = None
    return list(found)
