"""Write the pieces of Markdown that the generated pages of the manual share."""

import re

NOTICE = "<!-- Written by `python -m docs.generate`. Edit the claims, not this page. -->"


def markdown(text):
    """Convert a statement to GitHub's Markdown: mark its formulas as mathematics, and escape the
    rest.
    """
    pieces = re.split(r"\$([^$]+)\$", text)
    return "".join(
        f"$`{piece}`$" if position % 2 else re.sub(r"([|*<\[])", r"\\\1", piece)
        for position, piece in enumerate(pieces)
    )


def table(heads, rows):
    return "\n".join(f"| {' | '.join(row)} |" for row in [heads, ["---"] * len(heads), *rows])


def anchor(heading):
    """Return the fragment by which a link reaches a Markdown heading on GitHub."""
    return re.sub(r"[^\w-]", "", heading.lower().replace(" ", "-"))
