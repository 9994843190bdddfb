"""Reconstruct the edges of a solver's bins from one size for each bin."""

import numpy as np

from geomatch.arguments import Floats

Edges = tuple[Floats, Floats]
"""The left edges and the right edges of some bins, as two arrays."""


def cells_around(centres: Floats) -> Edges | None:
    """Return the edges of adjoining bins that have given centres, or None if no such bins fit.

    The first bin starts at 0, unless a start above 0 makes the widths much smoother.
    """
    signs = np.resize([1.0, -1.0], len(centres) + 1)
    from_zero = signs * np.append(0, np.cumsum(2 * centres * signs[1:]))
    near = slice(0, 12)
    wobble, unit = (
        np.diff(sequence[near], min(6, 1 + len(centres) // 2)) for sequence in (from_zero, signs)
    )
    start = -float(wobble @ unit / (unit @ unit))
    smoother = abs(wobble + start * unit).max() < abs(wobble).max() / 10
    edges = from_zero + (start if smoother and start > centres[0] / 20 else 0) * signs
    # Each edge follows from the one before, so rounding in the centres adds up. On a smooth grid
    # the inner edges are therefore interpolated from the four nearest centres.
    if len(centres) > 12 and abs(np.diff(centres, 3)).max() < np.diff(centres).min() / 10:
        inner = (5 * (centres[1:-2] + centres[2:-1]) - centres[:-3] - centres[3:]) / 8
        edges[2:-2] = inner
        edges[-2] = 2 * centres[-2] - edges[-3]
        edges[-1] = 2 * centres[-1] - edges[-2]
    return (edges[:-1], edges[1:]) if (np.diff(edges) > 0).all() else None


def cells_after(left: Floats) -> Edges:
    """Return adjoining bins from their left edges. The last continues the ratio of the widths."""
    widths = np.diff(left[-3:])
    return left, np.append(left[1:], left[-1] + widths[1] ** 2 / widths[0])


def cells_before(right: Floats) -> Edges:
    """Return adjoining bins from their right edges.

    The first bin continues the ratio of the widths after it, but starts no lower than 0.
    """
    widths = np.diff(right[:3])
    return np.append(max(0, right[0] - widths[0] ** 2 / widths[1]), right[:-1]), right


def cells_between(places: Floats, *, geometric: bool) -> Edges:
    """Return a bin around each of some sizes, with each edge halfway between two neighbours.

    With ``geometric``, halfway is measured on a logarithmic scale.
    """
    if geometric:
        inner = np.sqrt(places[:-1]) * np.sqrt(places[1:])
    else:
        inner = (places[:-1] + places[1:]) / 2
    if places[0] > 0:  # the outer cells continue the ratios
        first, last = inner[0] * (places[0] / places[1]), inner[-1] * (places[-1] / places[-2])
    else:
        first, last = 0, 2 * places[-1] - inner[-1]
    return np.append(first, inner), np.append(inner, last)
