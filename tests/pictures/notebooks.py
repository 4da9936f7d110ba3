"""`python -m tests.pictures.notebooks` photographs each notebook's main figure, for those who only browse them."""

import io
import tempfile
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from PIL import Image, ImageChops, ImageOps

from tests.servers import chromium
from tests.support import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
#: On the one cell of a notebook whose result is its main figure.
TAG = "main-figure"
SAVE = 'hv.save(_.opts(toolbar=None), "figure.html", resources="inline")'


def picture_of(notebook):
    return notebook.parent / "pictures" / f"{notebook.stem}.png"


def main_cell(notebook):
    (index,) = (i for i, cell in enumerate(notebook.cells) if TAG in cell.metadata.get("tags", ()))
    return index


def save_figure(path, folder):
    """Run the notebook as far as its main figure, and save that as a page."""
    notebook = nbformat.read(path, as_version=4)
    notebook.cells[main_cell(notebook) + 1 :] = [nbformat.v4.new_code_cell(SAVE)]
    NotebookClient(notebook, timeout=None, resources={"metadata": {"path": folder}}).execute()
    return folder / "figure.html"


def photograph(browser, file):
    page = browser.new_page(viewport={"width": 1200, "height": 900}, device_scale_factor=1.25)
    page.goto(file.as_uri())
    page.wait_for_function("window.Bokeh?.documents[0]?.is_idle")
    shot = Image.open(io.BytesIO(page.screenshot())).convert("RGB")
    page.close()
    return ImageOps.expand(shot.crop(ImageChops.invert(shot).getbbox()), 8, "white")


def main():
    with tempfile.TemporaryDirectory() as root:
        # All are run first, since a kernel and Playwright each want the event loop.
        pages = [save_figure(path, Path(tempfile.mkdtemp(dir=root))) for path in NOTEBOOKS]
        with chromium() as browser:
            for path, page in zip(NOTEBOOKS, pages, strict=True):
                photograph(browser, page).save(picture_of(path), optimize=True)
                print(f"{picture_of(path).relative_to(ROOT)}: {picture_of(path).stat().st_size / 1e3:.0f} KB")


if __name__ == "__main__":
    main()
