"""Coverage of a source that holds some of our edits, or all of them."""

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
    """A passage counts as changed only if it is neither the audited text nor ours.

    Ours is recognised after the remaining edits are made in memory, so that a passage which holds
    only some of its edits is recognised too. The edits add and remove no item, so the items of the
    audited and the patched source pair off in order, as do those of the copy before and after.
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
        # A sentence may survive our rewrite, and so says nothing about the rest of that passage.
        lines = self._site_lines.get(line, [line])
        return self._ours.has_changed(line) and any(map(super().has_changed, lines))

    def has_slip_changed(self, slip: Slip) -> bool:
        return any(map(self.has_changed, [slip.line, *(edit.line for edit in slip.edits)]))

    def _lines(self, claim: Claim) -> list[int]:
        edits = (edit for it in self.faults if it.erratum == claim.id for edit in it.edits)
        return [*super()._lines(claim), *(edit.line for edit in edits)]

    @cached_property
    def rows(self) -> list[Row]:
        found = []
        for row, to in zip(super().rows, _items(self._ours.new), strict=True):
            at = self._ours._was.get(to)
            claims = [] if at is None else self.claims_on(self.old[self._audited_item[at]])
            if row.status is Coverage.COVERED or not claims:
                found.append(row)
            elif at not in self._ours._intact:
                found.append(Row(row.block, Coverage.REWORDED, claims))
            else:
                is_whole = row.block.fingerprint == self._ours.new[to].fingerprint
                found.append(
                    Row(row.block, Coverage.PATCHED if is_whole else Coverage.PARTIAL, claims)
                )
        return found

    @cached_property
    def absent(self) -> list[Block]:
        lost = {self._audited_item[at] for at in self._ours._lost(self._audited_item)}
        return [self.old[at] for at in self._lost(sorted(lost))]

    @cached_property
    def other_changes(self) -> tuple[list[Block], list[Block]]:
        gone, new = super().other_changes
        foreign = {block.fingerprint for block in self._ours.other_changes[1]}
        return (
            [it for it in gone if any(map(self._ours.has_changed, range(it.first, it.last + 1)))],
            [it for it in new if it.fingerprint in foreign],
        )

    @cached_property
    def mended(self) -> list[Fault]:
        """The faults whose edits are all in place, in passages with no other change."""
        return [
            fault
            for fault in self._unchanged_faults
            if self.in_place.issuperset(fault.edits)
            and not any(self._ours.has_changed(edit.line) for edit in fault.edits)
        ]

    @cached_property
    def partly_mended(self) -> list[Fault]:
        faults = self._unchanged_faults
        return [it for it in faults if 0 < it.count_in(self.in_place) < len(it.edits)]

    @cached_property
    def _unchanged_faults(self) -> list[Fault]:
        changed = {claim.id for claim in self.changed_claims}
        return [
            it for it in self.faults if it.erratum not in changed and not self.has_changed(it.line)
        ]


def _items(blocks: Iterable[Block]) -> list[int]:
    return [at for at, block in enumerate(blocks) if block.is_item]
