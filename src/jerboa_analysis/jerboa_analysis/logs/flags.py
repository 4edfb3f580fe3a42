"""Which values of a contact column mean that the foot is down."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from jerboa_analysis.logs.names import fold, words
from jerboa_analysis.table import Floats, listing
from jerboa_core.errors import BadInput

MOST_VALUES = 256

_AIR = {"flight", "flying", "fly", "air", "airborne", "aerial", "swing", "ascent", "descent"}
_AIR |= {"apex", "falling", "rising", "ascending", "descending", "up", "free", "unloaded"}
_GROUND = {"stance", "ground", "grounded", "contact", "support", "stand", "standing", "down"}
_GROUND |= {"compression", "extension", "decompression", "thrust", "touchdown", "loaded"}
_NOT = {"no", "not", "non", "off"}
_TRUE, _FALSE = {"1", "true", "t", "yes", "y", "on"}, {"0", "false", "f", "no", "n", "off"}


@dataclass(frozen=True)
class Flags:
    """A column of a few values. `codes` are places in `values`, or NaN where a cell is empty."""

    codes: Floats
    values: Sequence[str]

    @classmethod
    def of(cls, numbers: Floats, name: str) -> "Flags":
        """Take a column of numbers."""
        values = np.unique(numbers[np.isfinite(numbers)])
        check_count(len(values), name)
        codes = np.where(np.isfinite(numbers), np.searchsorted(values, numbers), np.nan)
        return cls(codes, [f"{value:.15g}" for value in values.tolist()])


def check_count(values: int, name: str) -> None:
    """Refuse a column that is a measurement, and no flag."""
    if values > MOST_VALUES:
        raise BadInput(f"{name!r} has over {MOST_VALUES} values, so it is no flag; try --force")


def in_contact(flags: Flags, name: str, stance: Sequence[str], warnings: list[str]) -> Floats:
    """Return 1 in stance, 0 in flight and NaN where unknown. `stance` is the user's choice."""
    known = np.isfinite(flags.codes)
    codes = flags.codes[known].astype(np.intp)
    spelt = [_plain(value) for value in flags.values]
    counts: dict[str, int] = {}
    for value, count in zip(spelt, np.bincount(codes, minlength=len(spelt)).tolist(), strict=True):
        if count:
            counts[value] = counts.get(value, 0) + count
    if stance:
        down = set(map(_plain, stance))
        if absent := sorted(down - counts.keys()):
            raise BadInput(f"{name!r} is never {listing(absent)}; it is {listing(counts)}")
    else:
        down, sure = _guess(counts, name)
        if not sure:
            warnings.append(
                f"{name!r} is taken to mean stance at {listing(sorted(down))}, and flight at "
                f"{listing(sorted(counts.keys() - down))}; if that is wrong, give --stance"
            )
    contact = np.full(len(known), np.nan)
    contact[known] = np.array([value in down for value in spelt])[codes]
    return contact


def _guess(counts: dict[str, int], name: str) -> tuple[set[str], bool]:
    """Return the values of stance, and whether the words leave no doubt."""
    values = set(counts)
    if values <= _TRUE | _FALSE:
        meaning = _means_stance(name)
        down = values & (_FALSE if meaning is False else _TRUE)
        # A switch may be wired either way, and a hopper is mostly in the air.
        share = sum(counts[value] for value in down) / max(sum(counts.values()), 1)
        return down, share < 0.5 or (meaning is not None and share < 0.7)
    meanings = {value: _means_stance(value) for value in values}
    sure = None not in meanings.values()
    if False in meanings.values():
        return {value for value in values if meanings[value] is not False}, sure
    if True in meanings.values():
        return {value for value in values if meanings[value]}, sure
    if len(values) == 2:
        return {min(sorted(values), key=counts.__getitem__)}, False
    raise BadInput(
        f"{name!r} is {listing(sorted(values))}: say which mean stance, with --stance VALUE[,VALUE]"
    )


def _means_stance(text: str) -> bool | None:
    said = set(words(text))
    if bool(said & _AIR) == bool(said & _GROUND):
        return None
    return bool(said & _GROUND) != bool(said & _NOT)


def _plain(value: str) -> str:
    """1, 1.0 and 1,00 are one value."""
    try:
        return f"{float(value.replace(',', '.')) + 0.0:.15g}"
    except ValueError:
        return fold(value)
