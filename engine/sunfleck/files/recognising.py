"""Files that are plainly something else, so that a refusal can say what they are."""

import re
from itertools import pairwise

import numpy as np

from sunfleck.files.decoding import not_text, opening
from sunfleck.files.kinds import binary_kind, is_workbook

_MARKUP = {
    r"(?i)(<\?xml[^>]*>\s*)?(<!--.*?-->\s*)?<(!doctype html|html|head|body|table|meta)\b": "a web page (HTML)",
    r"<\?xml\b": "XML",
    r"\{\\rtf": "rich text (RTF)",
    r'(\[\s*)?\{\s*"[^"\n]*"\s*:|\[\s*\[\s*["\d-]|\[[-\d.,\s]+\]\s*\Z': "JSON",
    r"version https://git-lfs": "a Git LFS pointer, and not the data that it points to",
    r"netcdf \S+ \{": "ncdump's listing of a NetCDF file",
}
_NUMBER = r"\d+(?:[.,]\d+)?"
_WAVELENGTH = re.compile(r"wave_?\s?(length|number)|\b(wl|wvl|lambda|nm|nanomet|micromet|micron)|λ", re.IGNORECASE)
_FEWEST_WAVELENGTHS = 10
#: How much of a file shows whether it is a spectrum.
SPECTRUM_BYTES = 200_000


def other_kind(data: bytes) -> str | None:
    """A refusal for a file that is plainly not a table of cases, leaves or light. An xlsx workbook gets none."""
    return not_a_table(data) or spectrum(opening(data, SPECTRUM_BYTES))


def not_a_table(data: bytes) -> str | None:
    if is_workbook(data):
        return None
    if kind := binary_kind(data):
        return not_text(kind)
    text = opening(data).strip()
    if not text.strip("\0\x1a") and len(data) < 1000:
        return "the file is empty"
    if kind := next((kind for start, kind in _MARKUP.items() if re.match(start, text, re.DOTALL)), None):
        return not_text(kind)
    return _canopy_analyser(text)


def _canopy_analyser(text: str) -> str | None:
    """LI-COR's LAI-2200 writes a name and its value on each line. The LAI-2000 writes a line of each."""
    lines = [re.split(r"[\s;]+|,(?!\d+\s*$)", line.replace('"', "").strip(" \t,;")) for line in text.split("\n")[:200]]
    starts = {line[0] for line in lines}
    rings = "ANGLES" in starts and bool(starts & {"GAPS", "CNTCT#"})
    if not rings and not {"LAI_FILE", "VERSION"} <= starts:
        return None
    model, values = "LAI-2200", {line[0]: line[1] for line in reversed(lines) if len(line) == 2}
    for header, row in pairwise(lines):
        if header[0] == "FILE" and "LAI" in header:  # the date and remarks may hold spaces, so count from the right
            model, values = "LAI-2000", dict(zip(reversed(header), reversed(row), strict=False))
            break
    found = {name: float(x.replace(",", ".")) for name, x in values.items() if re.fullmatch(_NUMBER, x)}
    wording = {"LAI": "LAI {:g}", "MTA": "mean tilt {:g}°", "ACF": "clumping {:g}"}
    given = [words.format(found[name]) for name, words in wording.items() if name in found]
    sentence = f"the file is an LI-COR {model} file, which holds no leaf angles"
    if given:
        sentence += f" but gives {' and '.join(filter(None, [', '.join(given[:-1]), given[-1]]))}"
    return sentence + (
        f"; for leaves of that mean tilt, use the angles mean:{found['MTA']:g}" if "MTA" in found else ""
    )


def spectrum(text: str) -> str | None:
    """A refusal for a file whose first column runs through the wavelengths of sunlight."""
    words, rows = [], []
    for line in text.split("\n")[:3000]:
        cells = line.replace(",", ".") if re.search(r"\d[;\t ]+[-\d]", line) else line.replace(",", " ")
        try:
            row = [float(cell) for cell in cells.replace(";", " ").replace('"', "").split()[:4]]
        except ValueError:
            words.append(line)
            continue
        if len(row) > 1:
            rows.append((row[0], max(row[1:])))
    if len(rows) < _FEWEST_WAVELENGTHS or not np.isfinite(rows).all():
        return None
    first, values = np.array(rows).T
    steps, low, high = np.diff(first) * np.sign(first[-1] - first[0]), first.min(), first.max()
    if steps.min() <= 0:
        return None
    # A lidar's wavelength may be mentioned above a profile, so the word must be said of the first column.
    headings = [re.split(r"[,;\t]", line.strip())[0] for line in words[-2:] if not re.match(r"[^,;\t]*\d{3} ?nm", line)]
    axes = [line for line in words if re.match(r"\W*(x.?(units?|axis)|first column)", line, re.IGNORECASE)]
    if _WAVELENGTH.search(" ".join(headings + axes)):
        nanometres, micrometres = low >= 200, 0.2 <= low <= high <= 30
    else:  # heights in metres could pass for micrometres, but are not so finely spaced
        unnamed = not words or bool(_WAVELENGTH.search(" ".join(words)))
        shares = unnamed and values.max() <= 110 and steps.max() <= 2 * steps.min()
        nanometres = shares and 200 <= low <= 500 and 700 <= high <= 5000
        micrometres = shares and 0.3 <= low <= 0.45 and 0.7 <= high <= 2.6 and steps.max() < 0.006
    if not (nanometres or micrometres):
        return None
    return (
        f"the file looks like a spectrum, with wavelengths from {low:g} {'nm' if nanometres else 'µm'} "
        "in its first column; a spectrum goes to the Spectrum page, or to sf.spectra.read_leaf or read_soil"
    )
