import gzip
import io
import tarfile
import zipfile
from dataclasses import replace

import pytest

from proofs_checks import places
from proofs_checks.catalogue import all_claims
from verify.coverage.comparison import SourceComparison
from verify.coverage.fingerprints import audit
from verify.errors import InputError
from verify.latex.blocks import read_blocks
from verify.latex.project import open_project
from verify.latex.source import Source
from verify.locating.fingerprints import audited

SOURCE = r"""\documentclass{article}
\newcommand{\half}[1]{\frac{#1}{2}}
\begin{document}
\section{One}\label{sec:one}
\begin{lemma}[Café]\label{lem:addvertex}
  Half of $100\%$ is \begin{equation} 50\% \label{eq:mun} \end{equation}
\end{lemma}
\begin{align} a &= b \label{eq:approx} \\ c &= \half d \label{eq:bounda} \end{align}
\begin{equation} unlabelled \end{equation}
By \cref{lem:addvertex}, the norm is $1/2$. So it follows.
Some prose. More prose.
\begin{lemma} It has no label. \end{lemma}
\end{document}
"""
LINES = {
    "add-vertex": 5,
    "walk-share": 6,
    "drift-loss": 8,
    "walk-tail": 9,
    "walk-length": 10,
    "gronwall": 12,
}
CLAIMS = [replace(all_claims()[name], line=line, also_at=()) for name, line in LINES.items()]
NEW = r"\begin{theorem}\label{thm:new} New. \end{theorem}"
LAST = r"\begin{lemma} It has no label. \end{lemma}"
START = r"\begin{document}"


@pytest.fixture
def changes(tmp_path):
    """Return a function that compares a LaTeX text with the sample source, and lists what differs.

    The list is one string: the coverage of each statement or equation that is not "covered", then
    "absent" for each that is gone, then the ids of the claims whose text has changed.
    """
    (main := tmp_path / "main.tex").write_text(SOURCE, encoding="utf-8")
    known = audit(main)

    def compare(text, encoding="utf-8", path=main):
        main.write_bytes(text.encode(encoding))
        found = SourceComparison(
            known.blocks, read_blocks(Source(open_project(path), known.macros)), CLAIMS
        )
        listed = [row.coverage for row in found.rows if row.coverage != "covered"]
        listed += ["absent"] * len(found.absent) + [claim.id for claim in found.changed_claims]
        assert found.is_covered == (not listed)
        return " ".join(listed)

    return compare


def edited(*pairs):
    text = SOURCE
    for old, new in pairs:
        assert old in text
        text = text.replace(old, new)
    return text


def test_items_in_order(tmp_path):
    (tmp_path / "main.tex").write_text(SOURCE, encoding="utf-8")
    assert [
        (block.kind, block.labels, block.first)
        for block in audit(tmp_path / "main.tex").blocks
        if block.is_item
    ] == [
        ("lemma", ("lem:addvertex",), 5),
        ("equation", ("eq:mun",), 6),
        ("equation", ("eq:approx", "eq:bounda"), 8),
        ("lemma", (), 12),
    ]


def test_a_heading_ends_a_sentence(tmp_path):
    (tmp_path / "main.tex").write_text("Done. $\\Box$\n\\section{Next} More.")
    lines = [(block.first, block.last) for block in audit(tmp_path / "main.tex").blocks]
    assert lines == [(1, 1), (1, 1), (2, 2)]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-be", "utf-32", "latin-1"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(changes, encoding, line_end):
    assert changes(SOURCE.replace("Half", "% note\nHalf").replace("\n", line_end), encoding) == ""


@pytest.mark.parametrize(
    "edits",
    [
        [("Half of", "Half % of nothing\n\n   of")],
        [("é", "e\N{COMBINING ACUTE ACCENT}")],
        [(r"\begin{align} a", "\\begin {align}\na")],
        [("lem:addvertex", "lem:renamed")],
        [(r"\section", f"% {NEW}\n\\section")],
        [(r"\section", rf"\iffalse \ifx a b \fi $a \iff b$ {NEW} \fi \section")],
        [
            (
                r"\section",
                rf"\begin{{comment}} {NEW} \end{{comment}} \verb|\begin{{lemma}}| \section",
            )
        ],
        [(r"\end{document}", r"\end{document}" + NEW)],
        [(r"\section", rf"a\\% {NEW}" + "\n" + r"\section")],
        [("{lemma}", "{lem}")],
        [("{lemma}", "{aux}"), (START, r"\newtheorem{aux}[theorem]{Lemma}" + START)],
        [("{lemma}", "{aux}"), (START, r"\declaretheorem[name=Lemma]{aux}" + START)],
        [(LAST, r"\begin{restatable}{lemma}{last} It has no label. \end{restatable}")],
        [(LAST, ""), (r"\section", LAST + r"\section")],
        [(r"\half", r"\halved")],
        [(r"\half d", r"\frac{d}{2}")],
        [(r"\begin{equation}", r"\be "), (START, r"\def\be{\begin{equation}}" + START)],
        [(START, r"\input{glyphtounicode}\let\ifdraft\iffalse" + START)],
        [("More prose.", r"See \url{https://example.org/a%20b}. " + LAST), ("\n" + LAST, "")],
        [("Some prose", "Other words")],
    ],
)
def test_edits_that_change_no_claim(changes, edits):
    assert changes(edited(*edits)) == ""


@pytest.mark.parametrize(
    ("edits", "found"),
    [
        ([(r"\section", rf"\iffalse \else {NEW} \fi \section")], "missing"),
        ([(r"\section", rf"5\% {NEW} \section")], "missing"),
        ([(r"\section", r"\begin{lemma} Another. \end{lemma} \section")], "missing"),
        ([(r"\section", r"\begin{keyfact} Another. \end{keyfact} \section")], "missing"),
        ([("Some prose.", r"\begin{equation} x \label{eq:new} \end{equation}")], "missing"),
        ([("Half", "Most")], "reworded add-vertex walk-share"),
        ([("{lemma}", "{lem}"), ("no label", "none")], "reworded gronwall"),
        ([(LAST, LAST.replace("lemma", "conjecture"))], "reworded gronwall"),
        (
            [
                (LAST, LAST.replace("lemma", "lem")),
                (START, r"\newtheorem{lem}{Conjecture}" + START),
            ],
            "reworded gronwall",
        ),
        ([(LAST, "")], "absent gronwall"),
        ([("50", "51")], "reworded reworded add-vertex walk-share"),
        ([("{2}}", "{3}}")], "reworded drift-loss"),
        ([("1/2", "1/3")], "walk-length"),
        ([("So it", "But only if c is small. So it")], "walk-length"),
        ([(r"\cref{lem:addvertex}", r"\cref{eq:mun}")], "walk-length"),
        ([("unlabelled", "changed")], "walk-tail"),
    ],
)
def test_edits_that_change_a_claim_or_add_a_statement(changes, edits, found):
    assert changes(edited(*edits)) == found


@pytest.mark.parametrize(
    "command",
    [r"\input{parts/a}", r"\include{parts/a.tex}", "\\input parts/a\n", r"\subimport{parts/}{a}"],
)
def test_inputs_are_followed(changes, tmp_path, command):
    (tmp_path / "parts").mkdir()
    (tmp_path / "parts/a.tex").write_text(r"Half \input{b c}\endinput more")
    (tmp_path / "parts/b c.tex").write_text("of % the rest", encoding="utf-16")
    assert changes(SOURCE.replace("Half of", command)) == ""


def test_a_local_package_gives_the_papers_macros_and_no_others(changes, tmp_path):
    text = edited((r"\newcommand{\half}[1]{\frac{#1}{2}}", r"\usepackage{amsmath,own}"))
    for divisor, found in [(2, ""), (3, "reworded drift-loss")]:
        (tmp_path / "own.sty").write_text(
            rf"\def\half#1{{\frac{{#1}}{{{divisor}}}}} \def\cref#1{{see #1}}"
        )
        assert changes(text) == found


def packed(kind, files):
    """Return the bytes of an archive of ``files``. ``kind`` is "zip", or a mode of
    ``tarfile.open``.
    """
    buffer = io.BytesIO()
    if kind == "zip":
        with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
            for name, text in files.items():
                archive.writestr(name, text)
    else:
        with tarfile.open(fileobj=buffer, mode=kind) as tape:
            for name, text in files.items():
                (member := tarfile.TarInfo(name)).size = len(text.encode())
                tape.addfile(member, io.BytesIO(text.encode()))
    return buffer.getvalue()


@pytest.mark.parametrize("kind", ["zip", "w:gz", "w"])
def test_archives(changes, tmp_path, kind):
    files = {
        "./paper/ms.tex": SOURCE.replace("the norm is $1/2$", r"\input{sections/norm}"),
        "paper/sections/norm.tex": "the norm is $1/3$",
        "paper/figure.tex": r"\documentclass[tikz]{standalone}",
        "__MACOSX/paper/._ms.tex": "\0",
    }
    (tmp_path / "2306.07891v3").write_bytes(packed(kind, files))
    assert changes("", path=tmp_path / "2306.07891v3") == "walk-length"
    assert len(list(tmp_path.iterdir())) == 2


def test_one_compressed_file_and_a_folder(changes, tmp_path):
    (tmp_path / "source.gz").write_bytes(gzip.compress(SOURCE.encode()))
    assert changes("", path=tmp_path / "source.gz") == changes(SOURCE, path=tmp_path) == ""


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\n\\input{absent}", "main.tex:2: cannot find the input 'absent'"),
        (rb"\input{main}", "inputs itself"),
        (b"\n\n\\begin{lemma} a", r"main.tex:3: \\begin\{lemma\} is not closed"),
        (rb"\end{lemma}", "closes nothing"),
        (rb"\def\a{\a}\a", "expands without end"),
        (b"\0\1\2 and more", "not a text file"),
        (b"%PDF-1.5\0", "is a PDF.*arxiv.org/src/2306.07891"),
        (gzip.compress(b"%PDF-1.5"), "is a PDF"),
        (b"PK\3\4 cut short", "cannot unpack"),
        (packed("w:gz", {"a.tex": SOURCE})[:-30], "cannot unpack"),
        (packed("zip", {"a.txt": ""}), "no .tex file with a"),
        (packed("zip", {"a.tex": SOURCE, "b.tex": SOURCE}), "several documents: a.tex, b.tex"),
        (packed("zip", {"a.tex": " " * 21 * 10**6}), "limit of 20 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_sources(tmp_path, monkeypatch, data, message):
    monkeypatch.setattr("verify.latex.source.MOST_EXPANDED_TOKENS", 10**4)
    (tmp_path / "main.tex").write_bytes(data)
    with pytest.raises(InputError, match=message):
        audit(tmp_path / "main.tex")


def test_the_fingerprints_fit_the_claims():
    blocks, claims = audited().blocks, all_claims().values()
    same = SourceComparison(blocks, blocks, claims)
    assert same.is_covered
    assert {block.first for block in blocks if block.is_statement} == places.STATEMENTS.keys()
    for line, (_, label) in places.EQUATIONS.items():
        assert any(label in block.labels and block.first <= line <= block.last for block in blocks)
    assert SourceComparison(blocks, [], claims).changed_claims == [
        claim for claim in claims if claim.line
    ]
    assert all(
        SourceComparison(blocks, [], []).has_changed(at) for claim in claims for at in claim.also_at
    )


def test_the_command(geomatch, tmp_path):
    (tmp_path / "main.tex").write_text(
        SOURCE.replace(r"\section", NEW.replace("new", "[/b]")), encoding="utf-8"
    )
    done = geomatch("coverage", "main.tex")
    assert done.returncode == 1
    for expected in (
        "thm:[/b]",
        "3 statements and 2 labelled equations",
        "not the audited file",
        "Not compared",
        "walk-length",
    ):
        assert expected in done.stdout
    (tmp_path / "empty.tex").write_text("Nothing here \\")
    assert [geomatch("coverage", name).returncode for name in ("absent.tex", "empty.tex")] == [2, 2]
