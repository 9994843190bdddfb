"""What a check reports about one statement."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum


class Kind(StrEnum):
    SYMBOLIC = "symbolic"
    SMT = "smt"
    CERTIFIED = "certified"
    EXHAUSTIVE = "exhaustive"
    PROPERTY = "property"
    NUMERIC = "numeric"
    STATISTICAL = "statistical"


PROVING = (Kind.SYMBOLIC, Kind.SMT, Kind.CERTIFIED)


class Outcome(StrEnum):
    PROVES = "proves"
    """Symbolic, solver or certified evidence for all parameters."""
    SUPPORTS = "supports"
    REFUTES = "refutes"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Counterexample:
    summary: str
    values: Mapping[str, object] = field(default_factory=dict)
    """The instance, as JSON values."""


@dataclass(frozen=True)
class Query:
    purpose: str
    text: str
    """In SMT-LIB."""
    answer: str
    """sat, unsat or unknown."""


@dataclass(frozen=True)
class Evidence:
    kind: Kind
    outcome: Outcome
    summary: str
    details: Mapping[str, object] = field(default_factory=dict)
    """What this kind of evidence records, as JSON values."""
    counterexample: Counterexample | None = None
    queries: Sequence[Query] = ()

    @property
    def rejects(self) -> bool:
        """A model that breaks a proof rejects a control, though it refutes nothing."""
        return self.outcome is Outcome.REFUTES or self.details.get("has_model") is True

    def __post_init__(self) -> None:
        if (self.outcome is Outcome.REFUTES) != (self.counterexample is not None):
            raise ValueError("evidence refutes exactly when it has a counterexample")
        if self.outcome is Outcome.PROVES and self.kind not in PROVING:
            raise ValueError(f"{self.kind} evidence cannot prove a statement")


def refutation(kind: Kind, counterexample: Counterexample, **details: object) -> Evidence:
    return Evidence(kind, Outcome.REFUTES, counterexample.summary, details, counterexample)


_SYMBOLS = {
    "alpha": "α",
    "beta": "β",
    "delta": "δ",
    "ell": "ℓ",
    "eta": "η",
    "lam": "λ",
    "omega": "ω",
    "sigma": "σ",
    "tau": "τ",
    "theta": "θ",
    "varepsilon": "ε",
}


def describe(values: Mapping[str, object]) -> str:
    """Parameters as a reader would write them.

    >>> describe({"c": 2, "tau": 0.5})
    'c = 2, τ = 0.5'
    """
    return ", ".join(f"{_SYMBOLS.get(name, name)} = {value}" for name, value in values.items())


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
