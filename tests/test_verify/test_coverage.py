import pytest

from proofs_checks.catalogue import all_claims
from verify.coverage.comparison import audited, compare, fingerprints
from verify.coverage.items import read_items
from verify.errors import InputError

SOURCE = r"""\documentclass{article}
\newcommand{\be}{\begin{equation}}
\begin{document}
\section{One}\label{sec:one}
\begin{lemma}[Café]\label{lem:addvertex}
  Half of $100\%$ is \begin{equation} 50\% \label{eq:mun} \end{equation}
\end{lemma}
\begin{align} a &= b \label{eq:approx} \\ c &= d \label{eq:bounda} \end{align}
\begin{equation} unlabelled \end{equation}
\begin{lemma} It has no label. \end{lemma}
\end{document}
"""


@pytest.fixture
def statuses(tmp_path):
    def read(text, encoding="utf-8"):
        (tmp_path / "main.tex").write_bytes(text.encode(encoding))
        return read_items(tmp_path / "main.tex")

    known = fingerprints(read(SOURCE))
    return lambda *source: {
        row.item.label: row.status
        for row in compare(read(*source), known, all_claims().values())
        if row.status != "covered"
    }


def test_items_in_order(tmp_path):
    (tmp_path / "main.tex").write_text(SOURCE, encoding="utf-8")
    found = [(item.kind, item.label, item.start.line) for item in read_items(tmp_path / "main.tex")]
    assert found == [
        ("lemma", "lem:addvertex", 5),
        ("equation", "eq:mun", 6),
        ("equation", "eq:approx", 8),
        ("equation", "eq:bounda", 8),
        ("lemma", None, 10),
    ]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(statuses, encoding, line_end):
    assert statuses(SOURCE.replace("Half", "% note\nHalf").replace("\n", line_end), encoding) == {}


NEW = r"\begin{theorem}\label{thm:new} New. \end{theorem}"


@pytest.mark.parametrize(
    ("old", "new", "changes"),
    [
        ("Half of", "Half % of nothing\n\n   of", {}),
        ("é", "e\N{COMBINING ACUTE ACCENT}", {}),
        (r"\begin{align} a", "\\begin {align}\na", {}),
        ("lem:addvertex", "lem:renamed", {}),
        (r"\section", f"% {NEW}\n\\section", {}),
        (r"\section", rf"\iffalse \ifx a b \fi $a \iff b$ {NEW} \fi \section", {}),
        (
            r"\section",
            rf"\begin{{comment}} {NEW} \end{{comment}} \verb|\begin{{lemma}}| \section",
            {},
        ),
        (r"\end{document}", r"\end{document}" + NEW, {}),
        (r"\section", rf"\iffalse \else {NEW} \fi \section", {"thm:new": "missing"}),
        (r"\section", rf"a\\% {NEW}" + "\n" + r"\section", {}),
        (r"\section", rf"5\% {NEW} \section", {"thm:new": "missing"}),
        ("Half", "Most", {"lem:addvertex": "reworded"}),
        ("50", "51", {"lem:addvertex": "reworded", "eq:mun": "reworded"}),
        ("no label", "none", {None: "reworded"}),
        (r"\section", r"\begin{lemma} Another. \end{lemma} \section", {None: "missing"}),
        ("unlabelled", r"x \label{eq:new}", {"eq:new": "missing"}),
    ],
)
def test_edits(statuses, old, new, changes):
    assert statuses(SOURCE.replace(old, new)) == changes


@pytest.mark.parametrize(
    "command", [r"\input{parts/a}", r"\include{parts/a.tex}", "\\input parts/a\n"]
)
def test_inputs_are_followed(statuses, tmp_path, command):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/a.tex").write_text(r"Half \input{parts/b}")
    (tmp_path / "parts/b.tex").write_text("of % the rest", encoding="utf-16")
    assert statuses(SOURCE.replace("Half of", command)) == {}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("\n\\input{absent}", "main.tex:2: cannot find the input 'absent'"),
        (r"\input{main}", "inputs itself"),
        ("\n\n\\begin{lemma} a", r"main.tex:3: \\begin\{lemma\} is not closed"),
        (r"\end{lemma}", "closes nothing"),
        ("Nothing here \\", "has no theorem"),
        ("%PDF\0\1\2 and more", "not a text file"),
    ],
)
def test_bad_sources(statuses, text, message):
    with pytest.raises(InputError, match=message):
        statuses(text)


def test_every_audited_label_has_a_claim():
    labels = {
        label for claim in all_claims().values() for label in (claim.label, *claim.restated_by)
    }
    assert set(audited()) <= labels
    assert len(audited()) == 32 + 44


def test_the_command(geomatch, tmp_path):
    (tmp_path / "main.tex").write_text(
        SOURCE.replace(r"\section", NEW.replace("new", "[/b]")), encoding="utf-8"
    )
    done = geomatch("coverage", "main.tex")
    assert done.returncode == 1
    assert "thm:[/b]" in done.stdout
    assert "3 statements and 3 labelled equations: 0 covered, 5 reworded, 1 missing" in done.stdout
    assert geomatch("coverage", "absent.tex").returncode == 2
