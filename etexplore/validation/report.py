"""Tables for people to read."""

import pandas as pd

from etexplore.methods import get_method
from etexplore.plain import figure


def validation_table(table: pd.DataFrame) -> pd.DataFrame:
    """A result of `validate` in words: each score with the standard and with the calibrated coefficient."""

    def change(score: str) -> list[str]:
        pairs = zip(table[f"{score}_standard"], table[f"{score}_calibrated"], strict=True)
        return [f"{before:.2f} to {after:.2f}" for before, after in pairs]

    columns = {
        "stations": table["stations"].to_list(),
        "MAE": change("mae"),
        "RMSE": change("rmse"),
        "R2": change("r2"),
        "RMSE cut": [f"{cut:.1f}%" for cut in table["rmse_cut"]],
    }
    return pd.DataFrame(
        columns, index=pd.Index([get_method(name).title for name in table.index], name="method")
    )


def markdown(table: pd.DataFrame) -> str:
    """A Markdown table whose columns also line up on a terminal."""
    rows = [[table.index.name or "", *table.columns], *([name, *row] for name, *row in table.itertuples())]
    cells = [[figure(value).replace("|", "/") for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    cells.insert(1, ["-" * width for width in widths])
    return "\n".join("| " + " | ".join(map(str.ljust, row, widths)) + " |" for row in cells)
