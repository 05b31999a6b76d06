"""The tables of docs/validation.md. The page's mark `<!-- tegos.quartiles -->` names a module and a function.

Each function takes the folder of outside data. Published figures are text, so that they keep their digits.
"""

from collections.abc import Iterable, Mapping, Sequence

import pandas as pd


def written(values: Iterable[object], form: str) -> list[str]:
    return ["" if pd.isna(value) else format(float(value), f"z{form}") for value in values]


def table_of(rows: Mapping[str, Sequence[object]], columns: Iterable[str], corner: str) -> pd.DataFrame:
    return pd.DataFrame.from_dict(rows, orient="index", columns=list(columns)).rename_axis(corner)
