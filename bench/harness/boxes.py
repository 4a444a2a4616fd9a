"""Labelled boxes, and whether those of one solver cover what another has proved."""
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
INNER, CERTIFIED, UNDECIDED, PENDING = range(4)
LEAF = 64


class Boxes(NamedTuple):
    """Of shapes (boxes,), (variables, boxes) and (variables, boxes)."""
    kinds: Array
    lo: Array
    hi: Array

    def only(self, which: NDArray[np.bool_] | NDArray[np.intp]) -> "Boxes":
        places = np.arange(len(self.kinds))[which]
        return Boxes(*(array.take(places, axis=-1) for array in self))


def from_rows(rows: Array | list[list[float]], slack: float = 0) -> Boxes:
    """Rows as in a .npy file of Boxwood. `slack` is the relative error of their printing."""
    table = np.clip(np.array(rows if len(rows) else np.zeros((0, 3))), -1e300, 1e300).T
    lo, hi = table[1::2], table[2::2]
    return Boxes(table[0], lo - slack * abs(lo), hi + slack * abs(hi))


def count_outside(proved: Boxes, cover: Boxes) -> int:
    """The certified boxes that miss the cover, and the inner ones that it does not fill."""
    count = len(proved.kinds)
    if not count or not len(cover.kinds):
        return count
    lo, hi = proved.lo.min(axis=1), proved.hi.max(axis=1)
    cover = cover.only(((cover.lo <= hi[:, None]) & (lo[:, None] <= cover.hi)).all(axis=0))
    if count > LEAF or (count > 1 and count * len(cover.kinds) > 1e6):
        centres = proved.lo + proved.hi
        order = np.argsort(centres[np.argmax(np.ptp(centres, axis=1))])
        return sum(count_outside(proved.only(half), cover) for half in np.array_split(order, 2))
    box, other = np.nonzero(((proved.lo[:, :, None] <= cover.hi[:, None])
                             & (cover.lo[:, None] <= proved.hi[:, :, None])).all(axis=0))
    a, b = proved.only(box), cover.only(other)
    overlaps, widths = np.minimum(a.hi, b.hi) - np.maximum(a.lo, b.lo), a.hi - a.lo
    shares = np.divide(overlaps, widths, out=np.ones_like(widths), where=widths > 0)
    filled = np.bincount(box, shares.prod(axis=0), count) > 1 - 1e-6
    met = np.bincount(box, minlength=count) > 0
    return int((~np.where(proved.kinds == INNER, filled, met)).sum())


def inner_share(boxes: Boxes) -> float:
    with np.errstate(all="ignore"):
        volumes = (boxes.hi - boxes.lo).prod(axis=0)
        return float(volumes[boxes.kinds == INNER].sum() / volumes.sum())


def spread(boxes: Boxes) -> float:
    """The mean distance from the centre of a finished box to the nearest other."""
    centres = (boxes.lo + boxes.hi).T[boxes.kinds != PENDING] / 2
    if len(centres) < 2:
        return np.nan
    return float(np.mean([np.partition(np.linalg.norm(centres - centre, axis=1), 1)[1]
                          for centre in centres[::1 + len(centres) // 2000]]))
