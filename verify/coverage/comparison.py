"""Which blocks of the audited source a revision still has, and which claims that touches."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from enum import StrEnum
from functools import cached_property

from proofs_checks.claim import Claim
from proofs_checks.paper.repairs import Slip
from verify.latex.blocks import Block


class Coverage(StrEnum):
    COVERED = "covered"
    PATCHED = "patched"
    PARTIAL = "partial"
    REWORDED = "reworded"
    MISSING = "missing"


@dataclass(frozen=True)
class Row:
    block: Block
    status: Coverage
    claims: Sequence[Claim]


class SourceComparison:
    """Blocks are known by their positions in ``old`` and ``new``."""

    def __init__(self, old: Sequence[Block], new: Sequence[Block], claims: Iterable[Claim]) -> None:
        self.old, self.new = old, new
        self._claims = [claim for claim in claims if claim.line]
        self._same_text: dict[int, int] = {}
        hunks = self._align()
        self._align()  # among what is left, to find what has moved
        renamed = {
            after: before
            for at, to in self._same_text.items()
            for before, after in zip(old[at].labels, new[to].labels, strict=False)
        }
        self._intact = {
            at: to
            for at, to in self._same_text.items()
            if tuple(renamed.get(it, it) for it in new[to].references) == old[at].references
        }
        self._was = {to: at for at, to in self._same_text.items()}
        self._pair_reworded_items(hunks)

    def _align(self) -> list[tuple[list[int], list[int]]]:
        """Matches what it can, and gives the stretches that replace each other."""
        taken = set(self._same_text.values())
        ats = [at for at in range(len(self.old)) if at not in self._same_text]
        tos = [to for to in range(len(self.new)) if to not in taken]
        sides = [self.old[at].fingerprint for at in ats], [self.new[to].fingerprint for to in tos]
        hunks = []
        for tag, *ends in SequenceMatcher(None, *sides, autojunk=False).get_opcodes():
            before, after = ats[ends[0] : ends[1]], tos[ends[2] : ends[3]]
            if tag == "equal":
                self._same_text |= dict(zip(before, after, strict=True))
            else:
                hunks.append((before, after))
        return hunks

    def _pair_reworded_items(self, hunks: list[tuple[list[int], list[int]]]) -> None:
        """By fingerprint if it has moved far, else by label, else as the only one in its place."""
        for shared in (lambda it: [it.fingerprint], lambda it: it.labels):
            for at in self._lost(range(len(self.old))):
                for to in self._gained(range(len(self.new))):
                    if set(shared(self.old[at])) & set(shared(self.new[to])):
                        self._was[to] = at
                        if (
                            self.old[at].fingerprint == self.new[to].fingerprint
                            and self.old[at].references == self.new[to].references
                        ):
                            self._intact[at] = to
                        break
        for before, after in hunks:
            lost, gained = self._lost(before), self._gained(after)
            if (
                len(lost) == len(gained) == 1
                and self.old[lost[0]].is_statement == self.new[gained[0]].is_statement
            ):
                self._was[gained[0]] = lost[0]

    def _lost(self, positions: Iterable[int]) -> list[int]:
        paired = set(self._was.values())
        return [at for at in positions if self.old[at].is_item and at not in paired]

    def _gained(self, positions: Iterable[int]) -> list[int]:
        return [to for to in positions if self.new[to].is_item and to not in self._was]

    def _at_line(self, line: int | None) -> list[int]:
        return [at for at, it in enumerate(self.old) if it.first <= (line or 0) <= it.last]

    def has_changed(self, line: int) -> bool:
        """Is anything on this line of the audited source gone, or something put into its midst?"""
        blocks = self._at_line(line)
        if not self._intact.keys() >= set(blocks):
            return True
        return len({self._intact[at] - at for at in blocks}) > 1

    def has_slip_changed(self, slip: Slip) -> bool:
        return self.has_changed(slip.line)

    def _lines(self, claim: Claim) -> list[int]:
        labelled = (
            it.first
            for it in self.old
            if it.is_item and {claim.label, *claim.restated_by} & set(it.labels)
        )
        return [claim.line or 0, *claim.also_at, *labelled]

    @cached_property
    def rows(self) -> list[Row]:
        """One for each statement and labelled equation of the revision."""
        found = []
        for to, block in enumerate(self.new):
            if block.is_item:
                at = self._was.get(to)
                claims = [] if at is None else self.claims_on(self.old[at])
                status = Coverage.COVERED if at in self._intact else Coverage.REWORDED
                found.append(Row(block, status if claims else Coverage.MISSING, claims))
        return found

    def claims_on(self, block: Block) -> list[Claim]:
        named = [it for it in self._claims if {it.label, *it.restated_by} & set(block.labels)]
        return named or [it for it in self._claims if block.first <= (it.line or 0) <= block.last]

    @cached_property
    def absent(self) -> list[Block]:
        return [self.old[at] for at in self._lost(range(len(self.old)))]

    @cached_property
    def changed_claims(self) -> list[Claim]:
        return [claim for claim in self._claims if any(map(self.has_changed, self._lines(claim)))]

    @cached_property
    def other_changes(self) -> tuple[list[Block], list[Block]]:
        """Audited blocks that are gone and carry no claim, and new blocks that are no items."""
        lines = (line for claim in self._claims for line in self._lines(claim))
        passages = [self.old[at] for line in lines for at in self._at_line(line)]
        gone = [
            block
            for at, block in enumerate(self.old)
            if at not in self._intact
            and not any(it.first <= block.first <= block.last <= it.last for it in passages)
        ]
        kept = set(self._intact.values())
        return gone, [it for to, it in enumerate(self.new) if to not in kept and not it.is_item]

    @property
    def is_covered(self) -> bool:
        all_covered = not any(
            row.status in (Coverage.REWORDED, Coverage.MISSING) for row in self.rows
        )
        return all_covered and not self.absent and not self.changed_claims
