"""An archive gives each file that its source inputs, as the unpacked folder would."""

import io
import stat
import tarfile
import unicodedata
import zipfile

import pytest


@pytest.fixture
def split(paper):
    """Return a function that gives the paper's main file, with its body input from a named file."""
    text = paper.read_text()
    start = text.index(r"\begin{document}") + len(r"\begin{document}")
    end = text.index(r"\end{document}")
    return lambda name: (text[:start] + rf"\input{{{name}}}" + text[end:], text[start:end])


def is_read_whole(geomatch, archive):
    packed, plain = (geomatch("coverage", path) for path in (archive, "paper.tex"))
    assert packed.stderr == ""
    assert packed.stdout.count("covered  ") == plain.stdout.count("covered  ") > 0
    return packed.returncode == plain.returncode


@pytest.mark.parametrize(
    ("written", "stored"),
    [
        ("paper.bbl", "paper.bbl"),
        (r"\jobname.bbl", "paper.bbl"),
        ("figures/plot.pdf_tex", "figures\\plot.pdf_tex"),
        (".hidden/part", ".hidden/part.tex"),
        ("défs", unicodedata.normalize("NFD", "défs.tex")),
    ],
)
def test_names_in_a_zip(geomatch, split, tmp_path, written, stored):
    main, body = split(written)
    with zipfile.ZipFile(tmp_path / "paper.zip", "w") as archive:
        archive.writestr("paper.tex", main)
        archive.writestr(stored, body)
        archive.writestr("larger_than_the_limit.png", bytes(21 * 10**6), zipfile.ZIP_DEFLATED, 1)
    assert is_read_whole(geomatch, "paper.zip")


def test_a_zip_with_a_link_and_with_utf8_that_it_does_not_declare(geomatch, split, tmp_path):
    main, body = split("défs")
    link, data = zipfile.ZipInfo("dXXfs.tex"), io.BytesIO()
    link.external_attr = stat.S_IFLNK << 16
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("paper.tex", main)
        archive.writestr("common/body.tex", body)
        archive.writestr(link, "common/body.tex")
    (tmp_path / "paper.zip").write_bytes(data.getvalue().replace(b"dXXfs", "défs".encode()))
    assert is_read_whole(geomatch, "paper.zip")


@pytest.mark.parametrize(
    ("kind", "link", "target"),
    [
        (tarfile.SYMTYPE, "parts/body.tex", "../common/body.tex"),
        (tarfile.SYMTYPE, "parts", "common"),
        (tarfile.LNKTYPE, "parts/body.tex", "./common/body.tex"),
    ],
)
def test_links_in_a_tarball(geomatch, split, tmp_path, kind, link, target):
    with tarfile.open(tmp_path / "paper.tgz", "w:gz") as archive:
        for name, text in zip(("paper.tex", "common/body.tex"), split("parts/body"), strict=True):
            member = tarfile.TarInfo(f"./{name}")
            member.size = len(text.encode())
            archive.addfile(member, io.BytesIO(text.encode()))
        member = tarfile.TarInfo(link)
        member.type, member.linkname = kind, target
        archive.addfile(member)
    assert is_read_whole(geomatch, "paper.tgz")


def test_a_missing_input_of_the_preamble_gets_a_warning(geomatch, paper):
    text = paper.read_text().replace(r"\begin{document}", r"\input{macros}\begin{document}")
    paper.write_text(text)
    assert "Warning: these input files were not found: macros" in geomatch("coverage", paper).stdout
