"""Put one query to z3 as SMT-LIB text, so that the answer is reproducible.

z3 reads the very text that ``--smtlib`` writes, in a context of its own, and is limited in work and
not in seconds. So an answer depends neither on the machine's load nor on earlier queries.
"""

import re
from collections.abc import Sequence
from typing import Any

import z3

from proofs_checks.findings import Query

Term = Any

WORK = 2_000_000
"""The most work that z3 may spend on one query, in its own resource units (``rlimit``)."""


_ANSWERED: dict[tuple[int, int], tuple[Term, str, str]] = {}
"""A cache of each query's z3 term, text and answer, keyed by the term's id and the work limit.

The term is kept alive, since z3 gives the id of a discarded term to another.
"""


def ask(purpose: str, assertions: Sequence[Term]) -> Query:
    """Ask z3 whether the assertions can all hold, and return the query's text with the answer."""
    whole = every(*assertions)
    if (identity := (whole.get_id(), WORK)) not in _ANSWERED:
        _ANSWERED[identity] = whole, *_answer(whole.translate(z3.Context()))
    return Query(purpose, *_ANSWERED[identity][1:])


def every(*formulas: Term) -> Term:
    """Return the conjunction of any number of z3 formulas, though SMT-LIB's "and" needs two."""
    if len(formulas) == 1 and z3.is_expr(formulas[0]):
        return formulas[0]
    return z3.And(*formulas) if formulas[1:] else z3.BoolVal(all(formulas))


def _logic(body: str) -> str:
    """Name the narrowest SMT-LIB logic that covers a query. Solvers choose their methods by it."""
    arrays, functions = "(Array" in body, re.search(r"declare-fun \S+ \([^)]", body)
    integers = re.search(r"\bInt\b|to_real|[ (]\d+[ )\n]", body)
    reals = re.search(r"\bReal\b|\d\.\d", body)
    degree = "N" if _has_product(body) else "L"
    numbers = "IRA" if integers and reals else "IA" if integers else "RA"
    return f"QF_{'AUF' if arrays else 'UF' if functions else ''}{degree}{numbers}"


def _has_product(body: str) -> bool:
    """Tell whether SMT-LIB text is non-linear: a product has two factors that are not numbers."""
    number = r"\d+(?:\.\d+)?"
    body = re.sub(rf"\(- {number}\)", "1", re.sub(rf"\(/ {number} {number}\)", "1", body))
    return bool(re.search(rf"\(\* (?!{number} |[^\s()]+ {number}\))", body))


def _answer(whole: Term) -> tuple[str, str]:
    listing = z3.Z3_benchmark_to_smtlib_string(
        whole.ctx_ref(), "", "", "unknown", "", 0, (z3.Ast * 0)(), whole.as_ast()
    )
    body = re.sub(r"(?m)^(;|\(set-info).*\n", "", listing)
    logic = _logic(body)
    text = f"(set-logic {logic})\n{body}"
    # z3's default strategies switch methods after some seconds. These tactics use no clock.
    tactics = [("qfnra-nlsat", WORK // 10)] if logic == "QF_NRA" else []
    for method, limit in [*tactics, ("smt", WORK)]:
        solver = z3.Tactic(method, whole.ctx).solver()
        solver.set("rlimit", limit)
        solver.from_string(text)
        if (answer := solver.check()) != z3.unknown:
            return text, str(answer)
    return text, "unknown"
