"""Define the evidence that a check reports about one statement."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from enum import StrEnum


class Kind(StrEnum):
    """The method by which evidence was obtained. ``CERTIFIED`` is interval arithmetic."""

    SYMBOLIC = "symbolic"
    SMT = "smt"
    CERTIFIED = "certified"
    EXHAUSTIVE = "exhaustive"
    PROPERTY = "property"
    NUMERIC = "numeric"
    STATISTICAL = "statistical"


PROVING = (Kind.SYMBOLIC, Kind.SMT, Kind.CERTIFIED)
"""The kinds of evidence that can cover all parameter values, and so can prove a statement."""


class Outcome(StrEnum):
    """What one piece of evidence says about a statement."""

    PROVES = "proves"
    """SymPy, z3 or interval arithmetic has established the statement for all parameter values."""
    SUPPORTS = "supports"
    REFUTES = "refutes"
    UNDECIDED = "undecided"


@dataclass(frozen=True)
class Counterexample:
    summary: str
    values: Mapping[str, object] = field(default_factory=dict)
    """The inputs at which the statement fails, and what was found there, as JSON values."""


@dataclass(frozen=True)
class Query:
    """One question that a proof put to z3, with z3's answer."""

    purpose: str
    text: str
    """The question to z3, in the SMT-LIB language."""
    answer: str
    """z3's answer to the question: "sat", "unsat" or "unknown"."""


@dataclass(frozen=True)
class Evidence:
    kind: Kind
    outcome: Outcome
    summary: str
    details: Mapping[str, object] = field(default_factory=dict)
    """Figures that the check records for the reports, such as a count of cases, as JSON values."""
    counterexample: Counterexample | None = None
    queries: Sequence[Query] = ()

    @property
    def rejects(self) -> bool:
        """Whether the evidence counts as catching a deliberately false variant of a statement.

        A counterexample counts. So do values that break the derivation, such as a model from z3,
        although they do not show the statement to be false.
        """
        return self.outcome is Outcome.REFUTES or self.details.get("has_model") is True

    def __post_init__(self) -> None:
        if (self.outcome is Outcome.REFUTES) != (self.counterexample is not None):
            raise ValueError(
                "evidence must have a counterexample if it refutes a statement, and must have "
                "none otherwise"
            )
        if self.outcome is Outcome.PROVES and self.kind not in PROVING:
            raise ValueError(
                f"{self.kind} evidence cannot prove a statement, because that kind of check does "
                "not cover all parameter values"
            )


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
    """Write parameter values as text for a report, with Greek letters in place of their names.

    >>> describe({"c": 2, "tau": 0.5})
    'c = 2, τ = 0.5'
    """
    return ", ".join(f"{_SYMBOLS.get(name, name)} = {value}" for name, value in values.items())


def counted(count: int, noun: str) -> str:
    """Write a count with its noun in the right number, as in "1 case" or "1,000 cases"."""
    return f"{count:,} {noun}{'' if count == 1 else 's'}"
