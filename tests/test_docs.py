"""The manual says what the product does. Its Python snippets run as doctests."""

import json
import re
import runpy
import shlex
import shutil
import subprocess
import sys
from contextlib import redirect_stdout
from pathlib import Path

import pytest

from docs import generate
from verify.audit import html, json_report, junit_report, summary, terminal
from verify.audit.errata import counts
from verify.audit.html.typesetting import typeset
from verify.audit.plain_math import plain_text
from verify.audit.proofs import bases_at_any_depth

ROOT = Path(__file__).parent.parent
PAGES = {page.name: page for page in [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]}
INVISIBLE = {
    r"\left",
    r"\right",
    r"\mathbb",
    r"\mathcal",
    r"\mathbf",
    r"\mathrm",
    r"\text",
    r"\operatorname",
}


def text(name):
    return PAGES[name].read_text(encoding="utf-8")


def commands(name):
    return (
        "".join(re.findall(r"```sh\n(.*?)```", text(name), re.DOTALL))
        .replace("\\\n", "")
        .splitlines()
    )


def test_the_generated_pages_and_the_headline_counts_are_current(
    capsys, monkeypatch, without_workers
):
    run = generate.whole_verification()
    for path, current in generate.pages(run).items():
        assert path.read_text(encoding="utf-8") == current, "run `python -m docs.generate`"
    assert counts(run) in " ".join(text("README.md").replace("**", "").split())
    for report in (html, junit_report):
        assert counts(run) in report.render(run)
    listed = json.loads(json_report.render(run))["errata"].values()
    assert counts(run).startswith(f"{sum(map(len, listed))} errata")
    monkeypatch.setenv("COLUMNS", "80")
    for report in (terminal, summary):
        report.show(run)
        assert counts(run) in " ".join((shown := capsys.readouterr().out).split())
    assert len(shown.splitlines()) <= 40
    proved = sum(
        bool(claim.number) and result.standing == "proved" for claim, result in run.results
    )
    assert f"{proved} of the 32 numbered statements are proved" in text("README.md")
    ours = [generate.all_claims()[name] for names in generate.PROOFS.values() for name in names]
    bases = bases_at_any_depth(ours)
    assert f"{bases['argued']} of their {sum(bases.values())} steps" in text("README.md")
    assert 0 < run.false_alarm < 1e-4


@pytest.mark.parametrize("name", [name for name in PAGES if commands(name)])
@pytest.mark.usefixtures("paper")
def test_commands(name, geomatch, tmp_path, monkeypatch):
    shutil.copytree(ROOT / "examples", tmp_path / "examples")
    for command in commands(name):
        if command.startswith(("python3 -m venv", ".venv")):  # CI installs with these very lines
            assert command in (ROOT / ".ci/run").read_text()
            continue
        match shlex.split(command):
            case ["geomatch", *arguments]:
                done = geomatch(*arguments)
                assert done.returncode == 0, (command, done.stderr)
            case ["git", "apply", *_] as arguments:
                subprocess.run(arguments, cwd=tmp_path, check=True)
            case ["python", script, *arguments, ">", saved]:
                monkeypatch.setattr(sys, "argv", [script, *arguments])
                with (tmp_path / saved).open("w") as file, redirect_stdout(file):
                    runpy.run_path(str(tmp_path / script), run_name="__main__")
            case _:
                pytest.fail(f"no way to run {command}")


@pytest.mark.parametrize(
    ("quantity", "options", "value"),
    re.findall(r"^\| ([a-z-]+) \| (--.*) \| ([\d.]+) \|$", text("mathematics.md"), re.M),
)
def test_the_table_of_values(geomatch, quantity, options, value):
    assert geomatch("value", quantity, *options.split(), "--digits", 20).stdout.strip() == value


@pytest.mark.parametrize("name", PAGES)
def test_links(name):
    prose = re.sub(r"\$`.*?`\$", "", text(name))
    for target, anchor in re.findall(r"(?<!\\)\[[^\[\]]+\]\(([\w./-]*)(?:#([\w-]+))?\)", prose):
        path = PAGES[name].parent / target if target else PAGES[name]
        headings = re.findall(r"^#+ (.*)", path.read_text(encoding="utf-8"), re.M)
        assert not anchor or anchor in [
            re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-")) for heading in headings
        ]


def test_every_statement_typesets():
    statements = set()
    for claim in generate.all_claims().values():
        statements |= {claim.statement, claim.wording, (claim.correction or claim).statement}
        statements |= {
            text for step in claim.steps for text in (step.text, step.auxiliary, *step.needed_texts)
        }
    for statement in statements:
        assert not re.search(r"[\\$]", plain_text(statement) + typeset(statement)), statement
    for macro in set(re.findall(r"\\[a-zA-Z]+", " ".join(statements))) - INVISIBLE:
        with_it, without = (plain_text(f"${shown} {{x}}{{y}}$") for shown in (macro, r"\unknown"))
        assert with_it != without, f"a terminal would not show {macro}"


def test_explain(geomatch):
    shown = geomatch("explain", "lem:gaps_repartition_aux").stdout
    for expected in (
        "Lemma 18",
        "refuted",
        "is 2/3, not 1/3",
        "cyclic",
        "proofs_checks/paper/gaps/gap_orders.py",
    ):
        assert expected in shown
