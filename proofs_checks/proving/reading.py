"""Parse the sentences of a statement, or refuse them with the reason.

A text has three kinds of sentence, and the conclusions come last:

- a description says in words what the names stand for, and holds no relation;
- "Let A and B." states hypotheses and definitions for the whole text;
- "Then C and D." and "If A, then C." state conclusions.

The last two kinds hold formulas and joining words only. So no word such as "not" or "or" can change
what a formula says without the checks knowing.
"""

import re
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from functools import cache, cached_property
from itertools import count
from typing import NamedTuple, NoReturn

from proofs_checks.context import Context
from proofs_checks.findings import Evidence
from proofs_checks.proving.definitions import Function, expanded, function_definitions, tied
from proofs_checks.proving.formulas import (
    BINDERS,
    LOGICAL,
    Node,
    UnreadableError,
    all_names,
    free_names,
    links,
    subterms,
)
from proofs_checks.proving.notation import parse


class Conclusion(NamedTuple):
    formula: Node
    latex: str
    number: int
    """The position of this formula among the conclusions of its statement, counted from 1."""


class Sentence(NamedTuple):
    """One parsed sentence "If A, then B" or "Then B" of a statement: its own hypotheses A, if any,
    and its conclusions B.
    """

    hypotheses: tuple[Node, ...]
    conclusions: tuple[Conclusion, ...]

    @property
    def formulas(self) -> list[Node]:
        return [conclusion.formula for conclusion in self.conclusions]


@dataclass(frozen=True)
class Said:
    """A parsed statement: its descriptions in words, its hypotheses and its concluding sentences.

    Each function that the statement defines is written out wherever it is used.
    """

    descriptions: tuple[str, ...]
    setting: tuple[Node, ...]
    sentences: tuple[Sentence, ...]
    premises: tuple["Said", ...] = ()
    """The parsed statements of the earlier proof steps from which this statement is to follow."""
    functions: Mapping[str, Function] = field(default_factory=dict, hash=False)

    @property
    def conclusions(self) -> list[Conclusion]:
        return [conclusion for sentence in self.sentences for conclusion in sentence.conclusions]

    @property
    def mentions(self) -> list[frozenset[str]]:
        """For each sentence that describes names in words, the names that it mentions."""
        return [mentioned(description) for description in self.descriptions]

    @cached_property
    def described(self) -> frozenset[str]:
        """The names that the statement explains in words, as N in "N is a Poisson variable"."""
        return frozenset().union(*self.mentions)

    @property
    def formulas(self) -> list[Node]:
        parts = ((*sentence.hypotheses, *sentence.formulas) for sentence in self.sentences)
        return [*self.setting, *(formula for part in parts for formula in part)]

    @cached_property
    def arbitrary(self) -> frozenset[str]:
        """The variables that the statement does not explain in words. They take any value."""
        return frozenset().union(*map(free_names, self.formulas)) - self.described

    def expand(self, latex: str) -> Node:
        """Parse a LaTeX formula, and write out the functions that this statement defines."""
        return expanded(parse(latex), self.functions)

    def changed(self, change: Callable[[Node], Node]) -> "Said":
        """Return the statement with a function applied to each hypothesis and each conclusion."""
        sentences = (
            Sentence(
                tuple(map(change, sentence.hypotheses)),
                tuple(old._replace(formula=change(old.formula)) for old in sentence.conclusions),
            )
            for sentence in self.sentences
        )
        return replace(self, setting=tuple(map(change, self.setting)), sentences=tuple(sentences))

    def only(self, wanted: Callable[[Conclusion], bool]) -> "Said":
        """Return a copy of this parsed statement that keeps only the conclusions which the
        predicate ``wanted`` accepts. A sentence that is left with no conclusion is dropped.
        """
        sentences = (
            Sentence(hypotheses, tuple(filter(wanted, conclusions)))
            for hypotheses, conclusions in self.sentences
        )
        return replace(
            self, sentences=tuple(sentence for sentence in sentences if sentence.conclusions)
        )


Method = Callable[[Said, Context], Evidence]
"""A function that proves or tests a parsed statement, and returns the evidence."""

_FORMULA = r"\$[^$]+\$"
# The patterns below match a sentence in which R stands for each relation, and M for other formulas.
_LIST = r"R(?:(?:,? and|,|,? with|,? where|,? and let) R)*"
_REALS = r"M(?:(?:,? and|,) M)* be (?:a )?real(?: numbers?)?"
_HYPOTHESES = re.compile(
    rf"(?:Let|Put|Suppose|Assume)(?: that)? (?:{_LIST}|{_REALS},? (?:with|and|and let) {_LIST})\.?"
)
_CONCLUSIONS = re.compile(
    r"(?:(?:Then|So|Hence|Also|Moreover|We have|We get),? )?"
    r"(?:[Ii]f (R(?:(?:,? and|,) R)*),? then |For (R), )?(R(?:(?:,? and|,) R)*)\.?"
)
_FORMS = "“Let A and B.”, “Then C and D.” or “If A and B, then C and D.”"


def sentences_of(text: str) -> list[str]:
    """Split a statement into sentences, at the full stops that stand outside its formulas."""
    if text.count("$") % 2 or "$$" in text:
        raise UnreadableError(f"cannot read “{text}”: its dollar signs do not pair up")
    sentence = rf"(?:{_FORMULA}|\b(?:Eq|App)\.|\.(?=\S)|[^$.])+\.?"
    return [" ".join(piece.split()) for piece in re.findall(sentence, text) if piece.strip()]


def formulas_of(text: str) -> list[str]:
    return [formula[1:-1] for formula in re.findall(_FORMULA, text)]


@cache
def mentioned(description: str) -> frozenset[str]:
    return all_names(*map(parse, formulas_of(description)))


def shown(setting: str, statement: str) -> str:
    """Join a step's hypotheses and its conclusions into the one text that the reports show."""
    joint = " Then " if setting and statement.startswith("$") else " "
    return f"{setting}{joint}{statement}".strip()


def split(text: str) -> tuple[str, str]:
    """Split a statement into two texts: its descriptions and hypotheses, and its conclusions."""
    sentences = sentences_of(text)
    first = next(
        (at for at, sentence in enumerate(sentences) if _CONCLUSIONS.fullmatch(_shape(sentence))),
        len(sentences),
    )
    return " ".join(sentences[:first]), " ".join(sentences[first:])


@cache
def read(*texts: str) -> Said:
    """Parse several texts as one statement, or raise ``UnreadableError`` with place and reason.

    >>> said = read(r"Let $x > 0$.", r"If $x < 1$, then $x^2 < x$.")
    >>> len(said.setting), [conclusion.latex for conclusion in said.conclusions]
    (1, ['x^2 < x'])
    """
    descriptions: list[str] = []
    setting: list[Node] = []
    sentences: list[Sentence] = []
    numbers = count(1)
    for sentence in (piece for text in texts for piece in sentences_of(text)):
        relations = [latex for latex in formulas_of(sentence) if parse(latex).operation in LOGICAL]
        shape = _shape(sentence)
        if found := _CONCLUSIONS.fullmatch(shape):
            given = len(relations) - found[3].count("R")
            conclusions = (
                Conclusion(parse(latex), latex, next(numbers)) for latex in relations[given:]
            )
            sentences.append(Sentence(tuple(links(map(parse, relations[:given]))), (*conclusions,)))
        elif relations and not _HYPOTHESES.fullmatch(shape):
            _refuse(sentence, f"a sentence that holds a relation must have the form {_FORMS}")
        elif sentences:
            _refuse(sentence, "only conclusions can follow a conclusion")
        elif relations:
            setting += links(map(parse, relations))
        elif re.search(r"[\\=<>≤≥≠]", shape):
            _refuse(sentence, "a formula must stand between dollar signs")
        elif re.match(r"(Then|So|Hence|If)\b", sentence):
            _refuse(sentence, "a conclusion must be a formula, or no check could read it")
        else:
            descriptions.append(sentence)
    return _resolved(Said(tuple(descriptions), tuple(setting), tuple(sentences)))


def _shape(sentence: str) -> str:
    """Return the skeleton of a statement's sentence, for matching against the allowed sentence
    forms. Each LaTeX relation, such as an inequality, becomes the letter R, and any other formula
    becomes M.
    """
    plain = re.split(_FORMULA, sentence)
    marks = ("R" if parse(latex).operation in LOGICAL else "M" for latex in formulas_of(sentence))
    words = (re.sub(r"\b[RM]\b", "word", piece) for piece in plain)
    return next(words) + "".join(mark + after for mark, after in zip(marks, words, strict=True))


def _refuse(sentence: str, reason: str) -> NoReturn:
    raise UnreadableError(f"cannot read “{sentence}”: {reason}")


def _resolved(said: Said) -> Said:
    """Return a parsed statement with the functions that it defines written out wherever they are
    used, and its defined names wherever a derivative or a limit varies them.

    Raises ``UnreadableError`` if a name in the statement is ambiguous.
    """
    mentions = [parse(latex) for text in said.descriptions for latex in formulas_of(text)]
    _check_names(said, mentions)
    functions, setting = function_definitions(said.setting)
    said = replace(said, setting=setting, functions=functions)
    said = said.changed(lambda formula: expanded(formula, functions))
    sentences = (
        Sentence(
            tuple(tied(formula, (*said.setting, *hypotheses)) for formula in hypotheses),
            tuple(
                old._replace(formula=tied(old.formula, (*said.setting, *hypotheses)))
                for old in conclusions
            ),
        )
        for hypotheses, conclusions in said.sentences
    )
    setting = tuple(tied(formula, said.setting) for formula in said.setting)
    return replace(said, setting=setting, sentences=tuple(sentences))


def _check_names(said: Said, mentions: Iterable[Node]) -> None:
    """Raise ``UnreadableError`` if a letter in a statement could stand for two different things."""
    parts = list(subterms(*said.formulas))
    numbers = {part.operands[0] for part in parts if part.operation in ("name", *BINDERS)}
    arities: dict[str, int] = {}
    for name, *arguments in _calls(parts):
        if name in numbers:
            raise UnreadableError(
                f"cannot read {name}(…): {name} is also used as a number. A name directly before a "
                "bracket is a function; for a product, put a space between them"
            )
        if arities.setdefault(name, len(arguments)) != len(arguments):
            raise UnreadableError(f"cannot read {name}(…): its number of arguments varies")
    latex = " ".join(conclusion.latex for conclusion in said.conclusions)
    has_exponential = any(part.operation == "exp" for part in parts)
    if has_exponential and "e" in numbers | all_names(*mentions):
        raise UnreadableError(
            f"cannot read ${latex}$: e is both a variable and the base of the exponential function"
        )


def _calls(parts: Iterable[Node]) -> Iterator[tuple[str, ...]]:
    return (part.operands for part in parts if part.operation in ("call", "indexed"))
