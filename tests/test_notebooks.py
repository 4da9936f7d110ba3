import re

import nbformat
import pytest
from nbclient import NotebookClient
from PIL import Image

from tests.pictures.notebooks import NOTEBOOKS, main_cell, picture_of

#: Each notebook has a new kernel, which would spend a quarter of its life collecting garbage and tidying up at its end.
BRISK = {
    "extra_arguments": ["--IPKernelApp.exec_lines=__import__('gc').set_threshold(100_000)"],
    "shutdown_kernel": "immediate",
}


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_is_stored_bare_and_runs_to_a_plot(path, tmp_path):
    notebook = nbformat.read(path, as_version=4)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    for cell in notebook.cells:  # the same code on a coarser globe, which saves a minute
        cell.source = cell.source.replace("step = 1  # degrees", "step = 6")
    NotebookClient(notebook, timeout=300, resources={"metadata": {"path": tmp_path}}, **BRISK).execute()
    assert "docs_json" in notebook.cells[main_cell(notebook)].outputs[-1].data["text/html"]


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_shows_its_main_figure_to_one_who_only_browses(path):
    """If this fails, run `python -m tests.pictures.notebooks`."""
    text = "\n".join(cell.source for cell in nbformat.read(path, as_version=4).cells if cell.cell_type == "markdown")
    (link,) = re.findall(r"!\[.{20,}\]\((.+)\)", text)
    assert path.parent / link == picture_of(path)
    assert picture_of(path).stat().st_size < 80_000
    with Image.open(picture_of(path)) as picture:
        assert picture.width > 400
        assert len(picture.convert("L").getcolors()) > 20  # so it is not blank
