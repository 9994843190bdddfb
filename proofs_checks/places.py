"""Identify the audited LaTeX source, and map its lines to the sections and numbers of the PDF."""

import math
import re

TITLE = "Online Matching in Geometric Random Graphs"
ARXIV = "2306.07891"
SHA256 = "c1cc04a8fbc38e2b00022fc2651c0eea70357d26728e4cdebeea546d0c3abdf1"
CAVEAT = (
    f"The audited text is one LaTeX source of arXiv:{ARXIV} (SHA-256 {SHA256[:12]}…). "
    "Other versions, the journal's included, may differ."
)

# The tables below are keyed by line numbers of the audited LaTeX source.
SECTIONS = {
    274: "2: Maximum matching",
    446: "3: CLOSEST",
    857: "4: Technical steps",
    1762: "Appendix A: Poisson processes",
    1808: "Appendix B: Wormald's theorem",
    1915: "Appendix C: The solutions",
    2004: "Appendix D: Discretisation",
    2209: "Appendix E: Proof of Lemma 8",
}
_SUBSECTIONS = {
    274: ("§2", "SE:Off"),
    446: ("§3", "SE:Online"),
    484: ("§3.1", "sec:graph_rounding"),
    537: ("§3.2", "sec:PDE"),
    542: ("§3.2.1", "sec:PDE"),
    691: ("§3.2.2", "sec:analofclosest"),
    857: ("§4.1", "sec:proofoffline"),
    910: ("§4.2", "sec:proofroundingproc"),
    1271: ("§4.3", "SE:gaps_repartition"),
    1351: ("§4.4", "sec:proof01matchingDEM"),
    1528: ("§4.5", "sec:proofmetricmatchingDEM"),
    1762: ("App. A", "app:poisson"),
    1808: ("App. B", "app:Wormald"),
    1915: ("App. C", "app:solutions"),  # our name: the source gives it no label
    2004: ("App. D", "sec:finiteelements"),
    2209: ("App. E", "app:boundprobahighcost"),
}
"""For the first line of each subsection, its number in the PDF and its LaTeX label."""
_STARTS = {
    "Theorem": "292 453 474 1819",
    "Proposition": "280 522 699",
    "Lemma": "312 385 563 576 649 722 767 778 791 809 826 918 946 1037 1062 1139 1189 1289 "
    "1368 1435 1797 1811 1903 1920 1942",
}
"""For each kind of numbered statement, the first lines of numbers 1, 2, 3 and so on."""
STATEMENTS = {
    int(line): f"{kind} {number}"
    for kind, lines in _STARTS.items()
    for number, line in enumerate(lines.split(), 1)
}
# The label and the line of each numbered equation, in the order of the numbers. One label is used
# twice, and eq:boundmissingvertices is absent because it has no number.
_EQUATIONS = """
    numpoints 321  mun 417  finaleq 425  gamman 432  PDE 459  linkgapsmatch 550  approx 625
    bounda 630  equallaw 666  nbvnk 673  continuous 728  breakdowncostmetric 765  endintery_t 958
    boundy_tI 963  unionboundell 968  boundy_tI 973  boundy_tallI 982  boundinterUI 988
    boundXI 1001  boundUI 1011  boundtildeUI 1024  nbmodifiedmatches 1084  lowerboundUk 1170
    equiprobaallt 1293  equiproba_ini 1304  restateevollaw 1379  boundendsum 1396
    boundN_tevollaw 1401  bounddenominator 1458  evollawinter 1567  initmetric 1571
    boundphimetric 1596  boundinitftofk 2023  boundf1f2denom 2037  boundconvprod 2044
    f1f2boundsecondterm 2050  boundALip 2060  bounddiffAB 2097  boundriemmanmetric 2115
    boundspaceintergk 2124  boundinitggk 2129  boundA2Lip 2148  boundA2B2 2185  boundspacegk 2196
"""
EQUATIONS = {
    int(line): (f"Eq. ({number})", name if name == "PDE" else f"eq:{name}")
    for number, (name, line) in enumerate(re.findall(r"(\S+) (\d+)\s", _EQUATIONS), 1)
}
"""For the source line of each numbered equation, its number in the PDF and its LaTeX label."""
# The first and last source lines of each numbered statement and equation, in order of position.
_EXTENTS = """
    280-282 292-300 312-317 320-323 385-396 415-418 425-427 430-433 453-468 459-462 474-480 522-533
    550-552 563-568 576-588 625-628 630-632 649-654 666-668 670-674 699-715 722-734 728-731 764-766
    767-773 778-785 791-804 809-822 826-831 918-923 946-952 958-960 963-965 968-970 973-975 982-984
    988-991 1001-1004 1011-1014 1024-1027 1037-1046 1062-1071 1084-1086 1139-1148 1169-1171
    1189-1198 1289-1295 1291-1294 1303-1306 1368-1376 1379-1381 1396-1398 1401-1403 1435-1440
    1458-1460 1564-1568 1571-1573 1593-1597 1797-1802 1811-1817 1819-1837 1903-1905 1920-1926
    1942-1952 2020-2024 2036-2038 2040-2045 2047-2051 2055-2061 2096-2098 2112-2116 2120-2125
    2128-2130 2147-2149 2184-2186 2194-2197
"""
_ITEMS = STATEMENTS | {line: number for line, (number, _) in EQUATIONS.items()}
_LINES_OF_ITEMS = [
    (_ITEMS[line], range(int(first), int(last) + 1))
    for line, (first, last) in zip(
        sorted(_ITEMS), re.findall(r"(\d+)-(\d+)", _EXTENTS), strict=True
    )
]
"""The PDF's name for each numbered statement and equation, with the source lines that it spans."""


def section_at(line: int) -> str:
    return SECTIONS[max(start for start in SECTIONS if start <= line)]


def section_label_at(line: int) -> str:
    return _SUBSECTIONS[max(start for start in _SUBSECTIONS if start <= line)][1]


def equations_labelled(label: str | None) -> list[str]:
    """Return the PDF's numbers, such as "Eq. (3)", of the equations that have this LaTeX label."""
    return [number for number, known in EQUATIONS.values() if known == label]


def place_at(line: int) -> str:
    """Say where a source line is in the PDF, by its section and the nearest numbered item there.

    >>> place_at(868), place_at(2037), place_at(2030), place_at(1228), place_at(2254)
    ('§4.1', 'Eq. (34)', 'App. D, after Eq. (33)', '§4.2, after Lemma 17', 'App. E')
    """
    if line in _ITEMS or line < min(_SUBSECTIONS):
        return _ITEMS.get(line, "§1")
    start = max(at for at in _SUBSECTIONS if at <= line)
    end = min((at for at in _SUBSECTIONS if at > line), default=math.inf)
    if not (near := [at for at in _ITEMS if start <= at < end]):
        return _SUBSECTIONS[start][0]
    # An earlier item is preferred, because a proof follows its statement.
    at = min(near, key=lambda at: line - at if at < line else 4 * (at - line))
    return f"{_SUBSECTIONS[start][0]}, {'after' if at < line else 'before'} {_ITEMS[at]}"


def place_around(line: int) -> str:
    """Name the numbered statement or equation that contains a source line, or else one near it.

    >>> place_around(772), place_around(729), place_around(774)
    ('Lemma 7', 'Eq. (11)', '§3.2.2, after Lemma 7')
    """
    around = [item for item, lines in _LINES_OF_ITEMS if line in lines]
    return around[-1] if around else place_at(line)
