"""A proof is data: steps, each with its basis, what it uses, and the method that checks it."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum
from typing import Protocol, TypedDict, Unpack

from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving.notation import Said, read

Method = Callable[[Said, Context], Evidence]


class Basis(StrEnum):
    MACHINE = "machine"
    CITED = "cited"
    ARGUED = "argued"


BASES = {
    Basis.MACHINE: "established for all parameters by SymPy, an SMT solver or ball arithmetic",
    Basis.CITED: "a textbook theorem's conclusion, tested on instances",
    Basis.ARGUED: "a written argument, only tested on instances",
}


class Premise(Protocol):
    """A step or a claim."""

    @property
    def id(self) -> str: ...

    @property
    def conclusions(self) -> Sequence["Step"]: ...


@dataclass(frozen=True, eq=False)
class Step:
    """It can use only what exists before it, so a proof has no circle."""

    id: str
    basis: Basis
    setting: str
    statement: str
    """Text, with LaTeX between dollar signs. Its method is handed these very formulas."""
    method: Method
    near_misses: Mapping[str, str]
    """Pieces of the statement, or else of the setting, each with a false replacement."""
    uses: Sequence[Premise] = ()
    because: str = ""
    """The theorem cited and how its hypotheses are met, or the argument."""
    faults: Mapping[str, Method] = field(default_factory=dict)
    """Near misses that change what is spoken of, such as a program, by name."""

    def __post_init__(self) -> None:
        if not (self.near_misses or self.faults):
            raise ValueError(f"{self.id}: a step needs a near miss")
        if self.basis is not Basis.MACHINE and not self.because:
            raise ValueError(f"{self.id}: a step that is {self.basis} must say why it holds")

    @property
    def conclusions(self) -> Sequence["Step"]:
        return [self]

    def said(self, old: str = "", new: str = "") -> Said:
        """Its formulas, with one piece of their text replaced."""
        setting, statement = edited(self.id, self.setting, self.statement, old, new)
        used = (step for premise in self.uses for step in premise.conclusions)
        return read(setting, statement, tuple(read(each.setting, each.statement) for each in used))

    def controls(self) -> Iterator[tuple[str, Method, Said]]:
        for old, new in self.near_misses.items():
            yield label_of(old, new), self.method, self.said(old, new)
        for name, method in self.faults.items():
            yield name, method, self.said()


def edited(name: str, setting: str, statement: str, old: str, new: str) -> tuple[str, str]:
    if not old or statement.count(old) == 1:
        return setting, statement.replace(old, new)
    if (statement.count(old), setting.count(old)) == (0, 1):
        return setting.replace(old, new), statement
    raise ValueError(f"{name}: {old!r} does not occur exactly once")


def label_of(old: str, new: str) -> str:
    return f"`{new}` for `{old}`" if new else f"no `{old}`"


Checked = tuple[str, Method, Mapping[str, str]]
"""A step's statement, method and near misses."""


class Grounds(TypedDict, total=False):
    uses: Sequence[Premise]
    because: str
    faults: Mapping[str, Method]


@dataclass(frozen=True)
class Setting:
    """The notation and hypotheses that some steps share. Its methods make such steps."""

    text: str = ""

    def __add__(self, more: str) -> "Setting":
        return Setting(f"{self.text} {more}".replace("  ", " "))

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
