"""Numbers that stand for a gap. Some are also real values: −99 tenths of a degree is a cold night."""

from collections import Counter
from collections.abc import Collection, Mapping

import numpy as np
import pandas as pd

from etexplore.climate.glossary import COMPONENTS, PLACE, quantity
from etexplore.climate.units import conversion, suits
from etexplore.readers.tables.columns import MEASURED
from etexplore.readers.tables.numbers import MISSING_CODES

_NEIGHBOURS = 10


class Gaps:
    """Blanks every code in a frame. Once the units are known, `restore` gives back those that are weather."""

    def __init__(self, frame: pd.DataFrame, stated: Mapping[str, Collection[float]]) -> None:
        """`stated` has, by role, the codes that the user, the file or its source names."""
        self._blanked: dict[str, pd.Series] = {}
        self._stated, self._kept = stated, list[str]()
        for role in (role for role in (*MEASURED, *PLACE) if role in frame):
            usual = [*MISSING_CODES, *[999] * (role in ("precip", "sunshine", "cloud", "wind"))]
            usual += [99.9] * (role == "wind")
            coded = frame[role].isin([*usual, *stated.get(role, ())])
            if role in PLACE:
                coded &= (frame[role] < -500) | (frame[role] > 9000)
            if coded.any():
                self._blanked[role] = frame[role][coded]
                frame[role] = frame[role].mask(coded)

    def restore(self, frame: pd.DataFrame, units: Mapping[str, str], step: str) -> None:
        for role in set(self._blanked) & set(frame) & set(units) - {*PLACE, *COMPONENTS}:
            blanked, entry = self._blanked[role], quantity(role, step)
            for code in set(blanked) - set(self._stated.get(role, ())):
                rows = blanked.index[blanked == code].intersection(frame.index)
                possible = suits(role, units[role]) and (
                    entry.low <= conversion(role, units[role], step)(code) <= entry.high
                )
                if possible and _is_among(code, len(rows), frame[role]):
                    frame.loc[rows, role] = code
                    self._blanked[role] = self._blanked[role].drop(rows)
                    self._kept.append(
                        f"{role}: {len(rows)} of {code:g} kept as weather; if that marks a gap, say "
                        f"--missing {code:g}"
                    )

    @property
    def notes(self) -> list[str]:
        counts = Counter(code for blanked in self._blanked.values() for code in blanked)
        return [f"{count} values of {code:g} read as missing" for code, count in counts.items()] + self._kept


def _is_among(code: float, count: int, others: pd.Series) -> bool:
    """Whether a value lies close to the others, and is no commoner than its neighbours."""
    counts = others.value_counts()
    if counts.empty:
        return False
    values = counts.index.to_numpy(float)
    nearest = np.argsort(abs(values - code))[:_NEIGHBOURS]
    close = abs(values[nearest[0]] - code) <= np.ptp(values) / 2 and code < values.max()
    return bool(close and count <= 2 + 3 * counts.iloc[nearest].mean())
