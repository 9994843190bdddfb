import subprocess
import zipfile

import pytest

from proofs_checks.paper.repairs import Edit, Repair
from tests.small_paper import PATCHED, REPAIRS, SOURCE
from verify.coverage.fingerprints import audit
from verify.errors import InputError
from verify.locating.fingerprints import from_json, to_json

pytestmark = pytest.mark.usefixtures("paper")
TOOLS = {"git": ["git", "apply", "--whitespace=nowarn"], "patch": ["patch", "-p1"]}


def apply(diff, folder, tool="git"):
    subprocess.run(TOOLS[tool], input=diff.read_bytes(), cwd=folder, check=True)


@pytest.fixture
def patched(geomatch, tmp_path, paper):
    """Return a function that saves a text as the paper, runs ``geomatch patch`` and applies the
    diff.

    That function returns the finished command and the paper's text afterwards.
    """

    def run(text):
        paper.write_text(text, encoding="utf-8")
        done = geomatch("patch", paper, "--output", diff := tmp_path / "our.diff")
        assert paper.read_text(encoding="utf-8") == text
        if diff.read_bytes():
            apply(diff, tmp_path)
        return done, paper.read_text(encoding="utf-8")

    return run


@pytest.mark.parametrize("tool", TOOLS)
@pytest.mark.parametrize(
    ("name", "saved"),
    [
        ("main.tex", str.encode),
        ("my paper é.tex", lambda text: text.replace("\n", "\r\n").encode()),
        ('a "b".tex', lambda text: text.encode("utf-8-sig")),
        ("latin.tex", lambda text: text.encode("latin-1")),
        ("shifted.tex", lambda text: text.replace(r"\section", "% note\n\n\\section").encode()),
        ("indented.tex", lambda text: text.replace("  h =", "\th =").encode()),
        ("unended.tex", lambda text: text.rstrip().encode()),
    ],
)
def test_a_copy_keeps_its_name_line_ends_and_encoding(geomatch, tmp_path, tool, name, saved):
    (copy := tmp_path / name).write_bytes(saved(SOURCE))
    assert geomatch("patch", name, "--output", "our.diff").returncode == 0
    apply(tmp_path / "our.diff", tmp_path, tool)
    assert copy.read_bytes() == saved(PATCHED)


def test_the_diff_goes_to_standard_output_and_the_advice_to_standard_error(geomatch):
    done = geomatch("patch", "paper.tex")
    assert done.stdout.startswith("--- a/paper.tex\n+++ b/paper.tex\n@@")
    assert "6 edits: 6 in the diff" in done.stderr
    assert "git apply" in done.stderr


def test_a_source_in_several_files_in_a_folder_of_a_repository(geomatch, tmp_path):
    def split(text):
        start, stop = text.index(r"\begin{lemma}"), text.index("Nothing else")
        main = text[:start] + "\\input{parts/lemma}\n" + text[stop:]
        return {"main.tex": main, "parts/lemma.tex": text[start:stop]}

    subprocess.run(["git", "init", "-q"], cwd=tmp_path, check=True)
    (folder := tmp_path / "draft").joinpath("parts").mkdir(parents=True)
    for name, text in split(SOURCE).items():
        (folder / name).write_text(text, encoding="utf-8")
    assert geomatch("patch", "draft", "--output", "our.diff").returncode == 0
    apply(tmp_path / "our.diff", folder)
    for name, text in split(PATCHED).items():
        assert (folder / name).read_text(encoding="utf-8") == text


def test_the_diff_for_an_archive_applies_once_it_is_unpacked(geomatch, tmp_path, paper):
    with zipfile.ZipFile(tmp_path / "source.zip", "w") as archive:
        archive.writestr("inner/paper.tex", SOURCE)
    done = geomatch("patch", "source.zip", "--output", "our.diff")
    assert "its folder inner" in done.stderr
    apply(tmp_path / "our.diff", tmp_path)
    assert paper.read_text(encoding="utf-8") == PATCHED


def test_a_patched_source_has_nothing_left_to_do(patched):
    done, text = patched(PATCHED)
    assert (done.returncode, text) == (0, PATCHED)
    assert "Nothing is left to do" in done.stderr


def test_edits_that_were_typed_in_are_completed(patched):
    done, text = patched(SOURCE.replace("n/3", "n/2").replace("teh", "the"))
    assert (done.returncode, text) == (0, PATCHED)
    assert "4 in the diff, 2 already in place" in done.stderr


@pytest.mark.parametrize(
    ("old", "new", "left", "reason"),
    [
        ("n/3", "n/3 + 1", "n/3 + 1", "line 7: the line has changed"),
        ("+ 0.", "+ n/6.", "n/3", "line 7: the statement, display or sentence around it"),
        ("no words", "few words", "The proof is plain", "lines 11–12: a line of the passage"),
        ("plain.\n", "plain.\nTruly.\n", "Truly.\nIt needs", "lines 11–12: a line of the passage"),
        ("eq:bounda", "eq:mine", "The proof is plain", "lines 11–12: with this edit, a label"),
        (r"\usepackage{cleveref}", "", "The proof is plain", "lines 11–12: this edit needs"),
        ("Here is", "% Here is", "teh first", "line 18: it is commented out"),
        ("and here", "and\nhere", "teh first", "line 18: the words are the audited ones"),
        (
            "That is all.",
            "\\[\n  x = y\n\\]\nThat is all.",
            "x = y\n\\]\n\\[\n  x = y",
            "ambiguous",
        ),
    ],
)
def test_a_changed_place_is_listed_and_skipped(patched, old, new, left, reason):
    done, text = patched(SOURCE.replace(old, new))
    assert done.returncode == 1
    assert reason in done.stderr
    assert left in text
    assert "x = z" in text or "Divide by two" in text


def test_a_skipped_edit_is_shown_and_is_recognised_once_it_is_typed_in(patched):
    done, _ = patched(SOURCE.replace("eq:bounda", "eq:mine"))
    assert "      Divide by two.\n      Then add $0$." in done.stderr
    done, _ = patched(PATCHED.replace("eq:bounda", "eq:mine"))
    assert "Nothing is left to do" in done.stderr


def test_our_text_does_not_refer_to_a_label_that_now_names_another_item(patched):
    reused = SOURCE.replace("eq:bounda", "eq:mine").replace("known.", r"known\label{eq:bounda}.")
    done, text = patched(reused)
    assert "another item's" in done.stderr
    assert "Divide by two" not in text


def test_a_repeated_line_is_not_edited_in_place_of_one_that_is_gone(patched):
    done, text = patched(SOURCE.replace("\\[\n  x = y\n\\]\nThat", "That"))
    assert "line 20" in done.stderr
    assert "x = z" not in text


def test_a_fault_that_is_left_half_mended_is_named(patched):
    done, _ = patched(SOURCE.replace("That is all.", "").replace("first", "1st"))
    assert "The last y should be z. [1 of 2 skipped]" in done.stderr


def test_coverage_calls_the_errata_mended(geomatch, patched):
    assert "mended" not in geomatch("coverage", "paper.tex").stdout
    patched(SOURCE)
    done = geomatch("coverage", "paper.tex")
    assert done.returncode == 0
    assert "Errata mended: 2 of 2. Slips mended: 2 of 2." in done.stdout


@pytest.mark.parametrize(
    ("old", "new", "status", "count"),
    [
        # The display of one erratum lies in the lemma of the other.
        ("n/2", "n/4", 1, "Errata mended: 0 of 2"),
        ("+ 0.", "+ 1.", 1, "Errata mended: 0 of 2"),
        ("n/2", "n/3", 0, "Errata mended: 1 of 2"),
        ("Then add $0$.\n", "", 1, "Errata mended: 1 of 2"),
        ("x = z", "x = y", 0, "Slips mended: 1 of 2"),
    ],
)
def test_coverage_calls_nothing_mended_that_is_not_our_text(
    geomatch, paper, old, new, status, count
):
    paper.write_text(PATCHED.replace(old, new), encoding="utf-8")
    done = geomatch("coverage", "paper.tex")
    assert done.returncode == status
    assert count in done.stdout
    assert status or "not everything is mended" in done.stdout


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (SOURCE.encode("utf-16"), [], "Save it as UTF-8"),
        (SOURCE.replace("\n", "\r").encode(), [], "Save it with LF or CRLF"),
        (rb"\begin{lemma} Another paper. \end{lemma}", [], "does not seem to be a source"),
        (SOURCE.encode(), ["--output", "paper.tex"], "--output"),
        (SOURCE.encode(), ["--output", "figure.pdf"], "may be a file of the paper"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_bad_input_changes_nothing(geomatch, tmp_path, paper, data, options, message):
    paper.write_bytes(data)
    (tmp_path / "figure.pdf").write_text("a figure")
    done = geomatch("patch", "paper.tex", *(options or ["--output", "our.diff"]))
    assert done.returncode == 2
    assert message in done.stderr
    files = {file.name: file.read_bytes() for file in tmp_path.iterdir()}
    assert files == {"paper.tex": data, "figure.pdf": b"a figure"}


def test_fingerprints_of_other_edits_are_refused(paper):
    with pytest.raises(InputError, match="our edits have changed"):
        from_json(to_json(audit(paper, REPAIRS)), REPAIRS[1:])


def test_an_edit_may_not_remove_a_numbered_item(paper):
    with pytest.raises(ValueError, match="add or remove"):
        audit(paper, [Repair([Edit(6, "nothing.\n", last=9)], slip="A display goes.")])
