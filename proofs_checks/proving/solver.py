"""One SMT-LIB query, and z3's answer to it.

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
"""In z3's resource units."""


_ANSWERED: dict[tuple[int, int], tuple[Term, str, str]] = {}
"""By the term's id and the limit. The term is kept, since z3 reuses the id of a discarded one."""


def ask(purpose: str, assertions: Sequence[Term]) -> Query:
    whole = every(*assertions)
    if (identity := (whole.get_id(), WORK)) not in _ANSWERED:
        _ANSWERED[identity] = whole, *_answer(whole.translate(z3.Context()))
    return Query(purpose, *_ANSWERED[identity][1:])


def every(*formulas: Term) -> Term:
    """Their conjunction. SMT-LIB has no "and" of fewer than two."""
    if len(formulas) == 1 and z3.is_expr(formulas[0]):
        return formulas[0]
    return z3.And(*formulas) if formulas[1:] else z3.BoolVal(all(formulas))


def _logic(body: str) -> str:
    """The narrowest that fits: solvers choose their methods by it."""
    arrays, functions = "(Array" in body, re.search(r"declare-fun \S+ \([^)]", body)
    integers = re.search(r"\bInt\b|to_real|[ (]\d+[ )\n]", body)
    reals = re.search(r"\bReal\b|\d\.\d", body)
    degree = "N" if _has_product(body) else "L"
    numbers = "IRA" if integers and reals else "IA" if integers else "RA"
    return f"QF_{'AUF' if arrays else 'UF' if functions else ''}{degree}{numbers}"


def _has_product(body: str) -> bool:
    """Whether some product has two factors that are not plain numbers."""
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
    # z3's default strategies switch methods after so many seconds. These have no clock.
    for method, limit in [("qfnra-nlsat", WORK // 10)] * (logic == "QF_NRA") + [("smt", WORK)]:
        solver = z3.Tactic(method, whole.ctx).solver()
        solver.set("rlimit", limit)
        solver.from_string(text)
        if (answer := solver.check()) != z3.unknown:
            return text, str(answer)
    return text, "unknown"
