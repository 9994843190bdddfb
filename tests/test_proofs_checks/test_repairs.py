"""Every fault in the paper has a cause and a LaTeX edit, and the edits do not conflict."""

from collections import Counter

import pytest

from proofs_checks.catalogue import all_claims
from proofs_checks.paper.causes import CAUSES
from proofs_checks.paper.former_errata import fates
from proofs_checks.paper.repairs import Edit, all_repairs, all_slips

ERRATA = {claim.id: claim.correction for claim in all_claims().values() if claim.correction}
EDITS = [edit for repair in all_repairs() for edit in repair.edits]


def test_every_erratum_and_every_slip_has_an_edit():
    assert {name for repair in all_repairs() for name in repair.errata} == set(ERRATA)
    assert [slip.line for slip in all_slips() if not slip.edits] == []


def test_no_other_edit_touches_a_rewritten_line():
    uses = Counter(line for edit in EDITS for line in edit.lines)
    rewritten = [line for edit in EDITS if edit.is_rewrite for line in edit.lines]
    assert rewritten
    assert [line for line in rewritten if uses[line] > 1] == []


def test_an_edit_quotes_only_a_few_symbols():
    assert [edit.old for edit in EDITS if len(edit.old) > 60] == []


def test_each_fault_has_one_cause():
    faults = [name for name, correction in ERRATA.items() if not correction.part_of]
    assert sorted(name for cause in CAUSES for name in cause.errata) == sorted(faults)
    assert {correction.part_of for correction in ERRATA.values()} <= {None, *faults}


def test_each_correction_is_checked_against_a_use_other_than_itself():
    unchecked = [
        name
        for name, correction in ERRATA.items()
        if not correction.use or correction.use.by == name
    ]
    assert unchecked == []


def test_each_former_id_says_what_became_of_it():
    for claim in all_claims().values():
        for name in claim.former_ids:
            assert claim.id in fates([claim])[name]


def test_an_edit_refuses_a_line_in_which_it_would_have_to_guess():
    assert Edit(1, r"\1", "x", times=2).applied_to("x + x") == r"\1 + \1"
    with pytest.raises(ValueError, match="2 times, not 1"):
        Edit(1, "y", "x").applied_to("x + x")
