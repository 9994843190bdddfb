"""Work out which statements, equations and sentences of the audited paper a revised source still
has, and which claims the changes affect.
"""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import StrEnum
from functools import cached_property

from proofs_checks.claim import Claim
from proofs_checks.paper.repairs import Slip
from verify.latex.blocks import Block


class Coverage(StrEnum):
    """How a statement or labelled equation in a user's copy of the paper relates to the audited
    text.
    """

    COVERED = "covered"
    """The statement or equation has the audited text, and a claim checks it."""
    PATCHED = "patched"
    """The statement or equation has the audited text with all of our corrections to it."""
    PARTIAL = "partial"
    """The statement or equation has the audited text with only some of our corrections to it."""
    REWORDED = "reworded"
    """The statement or equation was audited, but has changed other than by our corrections."""
    MISSING = "missing"
    """No claim checks the statement or equation."""


@dataclass(frozen=True)
class Row:
    """One line of the coverage report: a statement or labelled equation of the user's source, how
    it relates to the audited text, and the claims that check it.
    """

    block: Block
    coverage: Coverage
    claims: Sequence[Claim]


class SourceComparison:
    """A comparison of the audited LaTeX source of the paper, ``old``, with a revised one, ``new``.

    Each source is a list of blocks (statements, displayed equations and sentences), and a block is
    identified by its position in its list. An *item* is a statement or a labelled equation.
    """

    def __init__(self, old: Sequence[Block], new: Sequence[Block], claims: Iterable[Claim]) -> None:
        self.old, self.new = old, new
        self._claims = [claim for claim in claims if claim.line]
        # This maps the old position of a block to the new position of a block with the same text.
        self._same_text: dict[int, int] = {}
        hunks = self._align()
        self._align()  # a second pass over the unmatched blocks finds those that have moved
        renamed = {
            after: before
            for old_at, new_at in self._same_text.items()
            for before, after in zip(old[old_at].labels, new[new_at].labels, strict=False)
        }
        # A block is intact if, besides its text, the targets of its references are the same.
        self._intact = {
            old_at: new_at
            for old_at, new_at in self._same_text.items()
            if tuple(renamed.get(label, label) for label in new[new_at].references)
            == old[old_at].references
        }
        self._old_position = {new_at: old_at for old_at, new_at in self._same_text.items()}
        self._pair_reworded_items(hunks)

    def _align(self) -> list[tuple[list[int], list[int]]]:
        """Pair the still unpaired blocks of the two sources that have the same text in the same
        order.

        Return the stretches that differ, each as its positions in the old source and in the new
        one.
        """
        taken = set(self._same_text.values())
        old_left = [old_at for old_at in range(len(self.old)) if old_at not in self._same_text]
        new_left = [new_at for new_at in range(len(self.new)) if new_at not in taken]
        sides = (
            [self.old[old_at].fingerprint for old_at in old_left],
            [self.new[new_at].fingerprint for new_at in new_left],
        )
        hunks = []
        for tag, *ends in SequenceMatcher(None, *sides, autojunk=False).get_opcodes():
            before, after = old_left[ends[0] : ends[1]], new_left[ends[2] : ends[3]]
            if tag == "equal":
                self._same_text |= dict(zip(before, after, strict=True))
            else:
                hunks.append((before, after))
        return hunks

    def _pair_reworded_items(self, hunks: list[tuple[list[int], list[int]]]) -> None:
        """Pair each still unpaired statement or labelled equation of the old source with its
        version in the new source.

        Two are paired if they have the same text, which finds one that has moved far. Failing that,
        they are paired if they share a label, or if each is the only one in a stretch that differs.
        """
        for shared in (lambda block: [block.fingerprint], lambda block: block.labels):
            for old_at in self._lost(range(len(self.old))):
                for new_at in self._gained(range(len(self.new))):
                    if set(shared(self.old[old_at])) & set(shared(self.new[new_at])):
                        self._old_position[new_at] = old_at
                        if (
                            self.old[old_at].fingerprint == self.new[new_at].fingerprint
                            and self.old[old_at].references == self.new[new_at].references
                        ):
                            self._intact[old_at] = new_at
                        break
        for before, after in hunks:
            lost, gained = self._lost(before), self._gained(after)
            if (
                len(lost) == len(gained) == 1
                and self.old[lost[0]].is_statement == self.new[gained[0]].is_statement
            ):
                self._old_position[gained[0]] = lost[0]

    def _lost(self, positions: Iterable[int]) -> list[int]:
        """Return those of the old source's ``positions`` that hold a statement or labelled equation
        with no counterpart in the new source.
        """
        paired = set(self._old_position.values())
        return [old_at for old_at in positions if self.old[old_at].is_item and old_at not in paired]

    def _gained(self, positions: Iterable[int]) -> list[int]:
        """Return those of the new source's ``positions`` that hold a statement or labelled equation
        with no counterpart in the old source.
        """
        return [
            new_at
            for new_at in positions
            if self.new[new_at].is_item and new_at not in self._old_position
        ]

    def _at_line(self, line: int | None) -> list[int]:
        return [
            old_at
            for old_at, block in enumerate(self.old)
            if block.first <= (line or 0) <= block.last
        ]

    def has_changed(self, line: int) -> bool:
        """Tell whether the revised source has changed or removed any statement, equation or
        sentence on this line of the audited source, or has put other text between them.
        """
        blocks = self._at_line(line)
        if not self._intact.keys() >= set(blocks):
            return True
        return len({self._intact[old_at] - old_at for old_at in blocks}) > 1

    def has_slip_changed(self, slip: Slip) -> bool:
        return self.has_changed(slip.line)

    def _lines(self, claim: Claim) -> list[int]:
        """Return the numbers of the lines in the audited source on whose text a claim depends."""
        labelled = (
            block.first
            for block in self.old
            if block.is_item and {claim.label, *claim.restated_by} & set(block.labels)
        )
        return [claim.line or 0, *claim.also_at, *labelled]

    @cached_property
    def rows(self) -> list[Row]:
        """The rows of the coverage report: one for each statement and labelled equation of the
        revised source, in its order.
        """
        found = []
        for new_at, block in enumerate(self.new):
            if block.is_item:
                old_at = self._old_position.get(new_at)
                claims = [] if old_at is None else self.claims_on(self.old[old_at])
                coverage = Coverage.COVERED if old_at in self._intact else Coverage.REWORDED
                found.append(Row(block, coverage if claims else Coverage.MISSING, claims))
        return found

    def claims_on(self, block: Block) -> list[Claim]:
        """Return the claims about a statement or equation of the audited source: those that name
        one of its labels or, if there are none, those whose line lies within it.
        """
        named = [
            claim for claim in self._claims if {claim.label, *claim.restated_by} & set(block.labels)
        ]
        return named or [
            claim for claim in self._claims if block.first <= (claim.line or 0) <= block.last
        ]

    @cached_property
    def absent(self) -> list[Block]:
        """The statements and labelled equations of the audited source that the revised source
        lacks.
        """
        return [self.old[old_at] for old_at in self._lost(range(len(self.old)))]

    @cached_property
    def changed_claims(self) -> list[Claim]:
        return [claim for claim in self._claims if any(map(self.has_changed, self._lines(claim)))]

    @cached_property
    def other_changes(self) -> tuple[list[Block], list[Block]]:
        """The changes to the paper's text that affect no claim, as two lists.

        The first holds the audited passages that are changed or gone and on which no claim depends.
        The second holds the revision's new sentences and unlabelled equations.
        """
        lines = (line for claim in self._claims for line in self._lines(claim))
        passages = [self.old[old_at] for line in lines for old_at in self._at_line(line)]
        gone = [
            block
            for old_at, block in enumerate(self.old)
            if old_at not in self._intact
            and not any(
                passage.first <= block.first <= block.last <= passage.last for passage in passages
            )
        ]
        kept = set(self._intact.values())
        return gone, [
            block
            for new_at, block in enumerate(self.new)
            if new_at not in kept and not block.is_item
        ]

    @property
    def is_covered(self) -> bool:
        """Whether the verdicts apply to the revised source: no claim's text has changed, and no
        statement or labelled equation is reworded, unchecked or gone.
        """
        all_covered = not any(
            row.coverage in (Coverage.REWORDED, Coverage.MISSING) for row in self.rows
        )
        return all_covered and not self.absent and not self.changed_claims
