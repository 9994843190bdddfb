"""cvc5 answers every query that ``verify --smtlib`` writes, and must agree with z3."""

import multiprocessing
import os
import re
from pathlib import Path

import cvc5
import z3
from pebble import ProcessPool

# Each is tried in turn until one gives an answer. cvc5 can overrun a limit of its own, so it runs
# in a process that can be ended.
COVERINGS = {"nl-cov": "true", "nl-ext": "none"}
METHODS = [COVERINGS, {}, {"nl-ext": "full", "nl-ext-tplanes": "true"}]
# The first attempt is the quickest on nearly every query, and is far slower on a few.
ATTEMPTS = [
    (COVERINGS | {"decision": "justification"}, 1),
    *((options, seconds) for seconds in (3, 30, 300) for options in METHODS),
]
STATUS = re.compile(r"\(set-info :status (\w+)\)\n")


def with_a_model(text):
    """Give a query's numbers the values that z3 finds, so that cvc5 checks them without a search.

    That only adds assertions, so the query has a model if the result has one.
    """
    solver = z3.Tactic("qfnra-nlsat" if "QF_NRA" in text else "smt").solver()
    solver.set(timeout=2000)
    try:
        solver.from_string(text)
    except z3.Z3Exception:
        return text
    if solver.check() != z3.sat:
        return text
    model = solver.model()
    values = (
        f"(assert {(name() == model[name]).sexpr()})"
        for name in model.decls()
        if not name.arity() and f"declare-fun {name().sexpr()} " in text
        if z3.is_rational_value(model[name]) or z3.is_int_value(model[name])
    )
    return text.replace("(check-sat)", "".join(values) + "(check-sat)")


def answer(text, options):
    if STATUS.search(text)[1] == "sat":
        text = with_a_model(STATUS.sub("", text))
    solver = cvc5.Solver(cvc5.TermManager())
    for option in options.items():
        solver.setOption(*option)
    parser = cvc5.InputParser(solver)
    parser.setStringInput(cvc5.InputLanguage.SMT_LIB_2_6, STATUS.sub("", text), "query")
    output = ""
    while not (command := parser.nextCommand()).isNull():
        output += command.invoke(solver, parser.getSymbolManager())
    return output.strip()


def disagreements(files):
    # Claims that share a step write the same query, under another comment.
    files = list({re.sub(r"^;.*", "", file.read_text()): file for file in files}.values())
    answers, waiting = {}, files
    with ProcessPool(context=multiprocessing.get_context("spawn")) as pool:
        for options, seconds in ATTEMPTS:
            asked = {
                file: pool.submit(answer, seconds, file.read_text(), options) for file in waiting
            }
            answers |= {
                file: repr(f.exception()) if f.exception() else f.result()
                for file, f in asked.items()
            }
            waiting = [file for file in waiting if answers[file] not in ("sat", "unsat")]
    return {
        file.name: answers[file]
        for file in files
        if file in waiting or answers[file] != STATUS.search(file.read_text())[1]
    }


def test_cvc5_agrees_on_every_query(geomatch_process, tmp_path):
    folder = Path(os.environ.get("QUERIES", tmp_path / "queries"))
    if not folder.exists():  # tox passes those that its verification wrote
        assert geomatch_process("verify", "--profile", "quick", "--smtlib", folder).returncode == 0
    files = sorted(folder.iterdir())
    assert {file.name.split(".")[0] for file in files} >= {"small-first-optimal", "add-vertex"}
    assert disagreements(files) == {}


def test_a_wrong_status_and_an_unreadable_query_are_noticed(tmp_path):
    query = "(set-info :status {})\n(set-logic QF_LRA)(declare-fun x () Real)(assert {})(check-sat)"
    cases = {"right": ("sat", "(< x 0)"), "wrong": ("sat", "(< x x)"), "unread": ("sat", "y")}
    for name, case in cases.items():
        (tmp_path / name).write_text(query.format(*case))
    assert disagreements(sorted(tmp_path.iterdir())).keys() == {"wrong", "unread"}
