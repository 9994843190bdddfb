"""Read input files up to a size limit, and decode the text encodings that editors and spreadsheets
save.
"""

import codecs
from pathlib import Path

from verify.errors import InputError

_MARKS = [
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
]


def read_bytes(path: Path, most: int, advice: str = "Give a smaller file") -> bytes:
    """Return a file's bytes. Raise InputError if it is unreadable or has more than ``most`` bytes.

    ``advice`` ends the message for a file that is too large, and tells the user what to do.
    """
    too_large = InputError(f"{path} is larger than the limit of {most // 10**6} MB. {advice}")
    try:
        if path.stat().st_size > most:
            raise too_large
        with path.open("rb") as file:
            data = file.read(most + 1)  # a pipe has no size until it is read
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from None
    if len(data) > most:
        raise too_large
    return data


def decode(data: bytes, path: Path) -> str:
    """Decode a text file's bytes, and return the text with every line end as a line feed.

    The encoding may be UTF-8, UTF-16, UTF-32 or Windows-1252, and is detected. Raise InputError for
    binary data, or for bytes that are invalid in the encoding that the file's start indicates.
    """
    encoding = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    even, odd = data[:2000:2].count(0), data[1:2000:2].count(0)
    # UTF-16 with no byte order mark shows itself by a zero in every other byte.
    if encoding is None and abs(even - odd) > len(data[:2000]) / 4:
        encoding = "utf-16-be" if even > odd else "utf-16-le"
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"{path} is not valid {encoding}: {error.reason}. Save it again as UTF-8"
            ) from None
        text = data.decode("cp1252", errors="replace")
    if "\0" in text:
        raise InputError(
            f"{path} is not a text file: it holds zero bytes. Check the path, or save the file as "
            "plain text"
        )
    return text.replace("\r\n", "\n").replace("\r", "\n")
