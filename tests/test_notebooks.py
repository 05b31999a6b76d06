"""The course keeps its shape, and its hidden solutions run."""

import re
from pathlib import Path

import nbformat
import pytest

NOTEBOOKS = sorted((Path(__file__).parent.parent / "notebooks").glob("*.ipynb"))
each = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def cells(path, kind):
    return [cell for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == kind]


@each
def test_shape(path):
    prose = "\n".join(cell.source for cell in cells(path, "markdown"))
    for part in ("**Aim.**", "**Time.**", "$$", "<details>", "## Summary", "## Next", "## References"):
        assert part in prose
    assert all((path.parent / link).exists() for link in re.findall(r"\]\((.*?)\)", prose))
    exempt = [cell for cell in cells(path, "code") if cell.metadata.get("tags")]
    compared = [
        cell for cell in cells(path, "code") if cell not in exempt and re.search(r"\d", str(cell.outputs))
    ]
    assert all("plots." in cell.source and not cell.outputs for cell in exempt)
    assert any("plots.explore" in cell.source for cell in exempt)
    assert len(compared) >= 3
    assert path.stat().st_size < 500_000


@each
def test_solutions_run(path, capsys):
    namespace = {}
    for cell in cells(path, "code"):
        exec(cell.source, namespace)
    solutions = [
        code
        for cell in cells(path, "markdown")
        for code in re.findall(r"```python\n(.*?)```", cell.source, re.S)
    ]
    assert solutions
    for solution in solutions:
        capsys.readouterr()
        exec(solution, namespace)
        assert capsys.readouterr().out.strip()
