"""Parse numbers as Python, Fortran, Mathematica, R and spreadsheets write them."""

import math
import re
import unicodedata

_EXPONENT = re.compile(r"[dD](?=[-+]?\d)|\*\^|\s*[*×]\s*10\^|(?<=[\d.])(?=[-+]\d{3}$)")
_WORDS = {
    "na": math.nan,
    "indeterminate": math.nan,
    "#num!": math.nan,
    "#div/0!": math.nan,
    "#n/a": math.nan,
}


def parse_number(field: str) -> float | None:
    """Return the number in a field of text, or None if the field is no number.

    >>> [parse_number(field) for field in ["1.0D-03", "1.0*^-3", "0,001", "0.1-100", "1,000.5"]]
    [0.001, 0.001, 0.001, 1e-101, None]
    """
    try:
        return None if "_" in field else float(field)
    except ValueError:
        pass
    text = (
        unicodedata.normalize("NFKC", field)
        .strip()
        .strip("\"'")
        .replace("−", "-")
        .replace(",", ".")
        .replace("∞", "inf")
    )
    try:
        return float(_EXPONENT.sub("e", text))
    except ValueError:
        return _WORDS.get(text.casefold())
