"""A proof is data: steps, each with its basis, what it uses, and the method that checks it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from enum import StrEnum
from typing import Protocol, TypedDict, Unpack

from proofs_checks.former_names import with_former_names
from proofs_checks.proving.formulas import Node, UnreadableError, all_names
from proofs_checks.proving.reading import Method, Said, read, shown, split


class Basis(StrEnum):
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
    """A step or a claim."""

    @property
    def id(self) -> str: ...

    @property
    def conclusions(self) -> Sequence["Step"]: ...


@with_former_names(near_misses="controls", faults="model_controls")
@dataclass(frozen=True, eq=False)
class Step:
    """One step of a proof. It can use only what exists before it, so a proof has no circle."""

    id: str
    basis: Basis
    setting: str
    statement: str
    """Conclusions, with LaTeX between dollar signs. The step's method is handed these formulas."""
    method: Method
    controls: Mapping[str, str]
    """Pieces of the statement, or else of the setting, each with a false replacement."""
    uses: Sequence[Premise] = ()
    because: str = ""
    """The argument, which names the steps that it uses “in quotes”, or how a theorem is applied."""
    model_controls: Mapping[str, Method] = field(default_factory=dict)
    """Controls that change what is spoken of, such as a program, by name."""
    cites: str | None = None
    """The name of the textbook theorem of a cited step."""
    needs: str | Sequence[str] = ()
    """What a cited theorem needs from the steps that are used, which z3 has to derive from them.

    Each text is read in the step's setting, unless it has a setting of its own.
    """
    auxiliary: str = ""
    """Objects and definitions that only the derivation speaks of. They are no hypotheses."""
    tested_by: Method | None = None
    """Evaluates a machine step, where random values cannot stand for what its words describe."""

    def __post_init__(self) -> None:
        if not (self.controls or self.model_controls):
            raise ValueError(f"{self.id}: a step needs a control")
        if self.basis is not Basis.MACHINE and not self.because:
            raise ValueError(f"{self.id}: a step that is {self.basis} must say why it holds")

    @property
    def conclusions(self) -> Sequence["Step"]:
        return [self]

    @property
    def text(self) -> str:
        """The setting and the statement, as a claim that ends in this step shows them."""
        return shown(self.setting, self.statement)

    @property
    def theorem(self) -> str | None:
        """What a cited step cites. An older program names the theorem only in ``because``."""
        return (self.cites or self.because) if self.basis is Basis.CITED else None

    @property
    def needed_texts(self) -> list[str]:
        return [self.needs] if isinstance(self.needs, str) else list(self.needs)

    def said(self, old: str = "", new: str = "") -> Said:
        """Read the step, with one piece of its text replaced."""
        setting, statement = edited(self.id, self.setting, self.statement, old, new)
        if read(setting, self.auxiliary).sentences:
            raise UnreadableError(f"cannot read “{setting}”: a hypothesis must begin with “Let”")
        if words := read(statement).descriptions:
            raise UnreadableError(
                f"cannot read “{words[0]}”: no check reads words, so they belong in the setting"
            )
        if self.auxiliary:
            _check_auxiliary(self.auxiliary, read(setting, statement))
        return self._with_premises(read(setting, self.auxiliary, statement))

    def needed(self) -> Iterator[Said]:
        """Read each need, with those premises that speak of the same things."""
        for text in self.needed_texts:
            setting = () if split(text)[0] else (self.setting, self.auxiliary)
            said = self._with_premises(read(*setting, text))
            fitting = (it for it in said.premises if set(it.descriptions) <= set(said.descriptions))
            yield replace(said, premises=tuple(fitting))

    def _with_premises(self, said: Said) -> Said:
        used = (step for premise in self.uses for step in premise.conclusions)
        return replace(said, premises=tuple(read(each.setting, each.statement) for each in used))

    def planted_controls(self) -> Iterator[tuple[str, Method, Said]]:
        for old, new in self.controls.items():
            yield label_of(old, new), self.method, self.said(old, new)
        for name, method in self.model_controls.items():
            yield name, method, self.said()


def _check_auxiliary(text: str, shown: Said) -> None:
    """Refuse auxiliary text that could assume something of the names which are shown."""
    auxiliary = read(text)
    taken = shown.described | all_names(*shown.formulas) | set(shown.functions)
    given = (each for sentence in shown.sentences for each in sentence.hypotheses)
    introduced = shown.described | all_names(*shown.setting, *given)
    if clash := taken & {*auxiliary.functions, *(auxiliary.described - introduced)}:
        raise UnreadableError(f"the statement has {min(clash)}, which only auxiliary text explains")
    for formula in auxiliary.setting:
        match formula:
            case Node("=", (Node("name", (name,)), body)) if name not in (
                taken := taken | auxiliary.described | all_names(body)
            ):
                taken |= {name}
            case _:
                raise UnreadableError(f"auxiliary text can only define new names: “{text}”")


def edited(name: str, setting: str, statement: str, old: str, new: str) -> tuple[str, str]:
    if not old or statement.count(old) == 1:
        return setting, statement.replace(old, new)
    if (statement.count(old), setting.count(old)) == (0, 1):
        return setting.replace(old, new), statement
    raise ValueError(f"{name}: {old!r} does not occur exactly once")


def label_of(old: str, new: str) -> str:
    return f"`{new}` for `{old}`" if new else f"no `{old}`"


Checked = tuple[str, Method, Mapping[str, str]]
"""A step's statement, method and controls."""


class Grounds(TypedDict, total=False):
    uses: Sequence[Premise]
    because: str
    model_controls: Mapping[str, Method]
    cites: str
    needs: str | Sequence[str]
    auxiliary: str
    tested_by: Method


@dataclass(frozen=True)
class Setting:
    """The descriptions and hypotheses that some steps share. Its methods make such steps."""

    text: str = ""

    def __add__(self, more: "str | Setting") -> "Setting":
        added = more.text if isinstance(more, Setting) else more
        return Setting(f"{self.text} {added}".replace("  ", " ").strip())

    def machine(self, name: str, *check: *Checked, **more: Unpack[Grounds]) -> Step:
        return Step(name, Basis.MACHINE, self.text, *check, **more)

    def cited(self, name: str, *check: *Checked, **more: Unpack[Grounds]) -> Step:
        return Step(name, Basis.CITED, self.text, *check, **more)

    def argued(self, name: str, *check: *Checked, **more: Unpack[Grounds]) -> Step:
        return Step(name, Basis.ARGUED, self.text, *check, **more)


def steps_under(conclusions: Iterable[Step]) -> list[Step]:
    """These steps and those that they use, each after its own premises."""
    found: dict[Step, None] = {}
    for step in conclusions:
        found |= dict.fromkeys(steps_under(each for each in step.uses if isinstance(each, Step)))
        found[step] = None
    return list(found)
