"""Compare the audited paper with a user's copy that already holds some or all of our corrections,
and work out which errata and slips the copy has mended.
"""

from collections.abc import Iterable
from functools import cached_property

from proofs_checks.claim import Claim
from proofs_checks.paper.repairs import Slip
from verify.coverage.comparison import Coverage, Row, SourceComparison
from verify.latex.blocks import Block
from verify.locating.faults import Fault, faults
from verify.locating.fingerprints import Audited
from verify.locating.survey import Survey


class PatchedComparison(SourceComparison):
    """A comparison of the audited paper with a user's copy that holds some of our corrections.

    A passage counts as changed only if it matches neither the audited text nor our patched text.
    The copy is compared with the patched text after its remaining edits are made in memory, so a
    passage that holds only some of its edits is recognised too. Our edits add and remove no
    statement or labelled equation, so those pair off in order before and after patching.
    """

    def __init__(self, known: Audited, found: Survey, claims: Iterable[Claim]) -> None:
        claims = list(claims)
        super().__init__(known.blocks, found.blocks, claims)
        self._ours = SourceComparison(known.patched, found.completed, [])
        self._site_lines = {line: site.lines for site in known.sites for line in site.lines}
        self.in_place = found.in_place
        self.faults = faults(known.repairs, claims)
        self._audited_item = dict(zip(_items(known.patched), _items(known.blocks), strict=True))

    def has_changed(self, line: int) -> bool:
        # One sentence may survive our rewrite of a passage, so look at all the passage's lines.
        lines = self._site_lines.get(line, [line])
        return self._ours.has_changed(line) and any(map(super().has_changed, lines))

    def has_slip_changed(self, slip: Slip) -> bool:
        return any(map(self.has_changed, [slip.line, *(edit.line for edit in slip.edits)]))

    def _lines(self, claim: Claim) -> list[int]:
        edits = (edit for fault in self.faults if fault.erratum == claim.id for edit in fault.edits)
        return [*super()._lines(claim), *(edit.line for edit in edits)]

    @cached_property
    def rows(self) -> list[Row]:
        found = []
        for row, new_at in zip(super().rows, _items(self._ours.new), strict=True):
            old_at = self._ours._old_position.get(new_at)
            claims = [] if old_at is None else self.claims_on(self.old[self._audited_item[old_at]])
            if row.coverage is Coverage.COVERED or not claims:
                found.append(row)
            elif old_at not in self._ours._intact:
                found.append(Row(row.block, Coverage.REWORDED, claims))
            else:
                is_whole = row.block.fingerprint == self._ours.new[new_at].fingerprint
                found.append(
                    Row(row.block, Coverage.PATCHED if is_whole else Coverage.PARTIAL, claims)
                )
        return found

    @cached_property
    def absent(self) -> list[Block]:
        lost = {self._audited_item[old_at] for old_at in self._ours._lost(self._audited_item)}
        return [self.old[old_at] for old_at in self._lost(sorted(lost))]

    @cached_property
    def other_changes(self) -> tuple[list[Block], list[Block]]:
        gone, new = super().other_changes
        foreign = {block.fingerprint for block in self._ours.other_changes[1]}
        return (
            [
                block
                for block in gone
                if any(map(self._ours.has_changed, range(block.first, block.last + 1)))
            ],
            [block for block in new if block.fingerprint in foreign],
        )

    @cached_property
    def mended(self) -> list[Fault]:
        """The paper's errata and slips for which the user's copy holds all our edits, in passages
        that have no other change.
        """
        return [
            fault
            for fault in self._unchanged_faults
            if self.in_place.issuperset(fault.edits)
            and not any(self._ours.has_changed(edit.line) for edit in fault.edits)
        ]

    @cached_property
    def partly_mended(self) -> list[Fault]:
        """The paper's errata and slips for which the user's copy holds some of our edits, but not
        all.
        """
        faults = self._unchanged_faults
        return [fault for fault in faults if 0 < fault.count_in(self.in_place) < len(fault.edits)]

    @cached_property
    def _unchanged_faults(self) -> list[Fault]:
        """The paper's errata and slips whose passages the user's copy has changed by our edits
        alone, or not at all.
        """
        changed = {claim.id for claim in self.changed_claims}
        return [
            fault
            for fault in self.faults
            if fault.erratum not in changed and not self.has_changed(fault.line)
        ]


def _items(blocks: Iterable[Block]) -> list[int]:
    """Return the positions of the statements and labelled equations in a list of LaTeX blocks."""
    return [position for position, block in enumerate(blocks) if block.is_item]
