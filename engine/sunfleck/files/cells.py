"""What a cell's text is: a number, a missing value, a unit or a name."""

import re

MISSING = {"", "na", "n/a", "#n/a", "#nv", "#n/d", "<na>", "nan", "null", "none", "-", "--", "–", "—", "."}
NUMBER = re.compile(r"[-+−]?(\d[\d.,．]*|[.,]\d+|[Ii]nf(inity)?)([eE][-+]?\d+)?\s*[%°]?")
WITH_COMMA = re.compile(r"[-+−]?\d*,\d+([eE][-+]?\d+)?\s*[%°]?")
#: What a workbook's cell reads as if its formula has no value yet. The cell's address follows.
UNCALCULATED = "#UNCALCULATED!"
#: A spreadsheet's error in any language, such as #DIV/0!, #NAME? or #BEZUG!.
ERROR = re.compile(rf"#[¡¿]?[A-ZÀ-ÞА-Я/0_.]{{3,}}[!?]|#N/[AD]|#NV|Err:\d{{3}}|{UNCALCULATED}\w+")
UNIT_IN_HEADER = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
#: The metres in each unit of length.
METRES = {"mm": 0.001, "cm": 0.01, "dm": 0.1, "ft": 0.3048, "feet": 0.3048, "m": 1.0, "metres": 1.0, "meters": 1.0}
_DIGITS = re.compile(r"\d[-–\d:/.,\sTZ+]*\d")  # dates, times and classes such as 10-20
_UNIT = re.compile(
    r"[-–]+|[(\[].*[)\]]|°.?|%.*|deg.*|rad(ians?)?|percent|fraction|(unit|dimension)less|y{4}.*|hh:?mm.*|kg|[cm]?m|[kshw]"
    r"|min|[hk]?pa|m?v|volts?|pp[mb]|ts|rn|met(er|re)s?|(?!n/a$)[^/]*[a-zµμ²³][^/]*/.*|1/\D.*"
    r"|.*([ms]|met(er|re))(\^|\*\*)?[-−⁻][\d¹²³].*",
    re.IGNORECASE,
)


def key(header: str) -> str:
    """A header without its case, spacing, punctuation or unit."""
    return re.sub(r"[\W_]+", "", UNIT_IN_HEADER.sub("", header).casefold())


def is_irradiance(unit: str) -> bool:
    """Whether a unit is W/m², however it is spelt."""
    return bool(
        re.fullmatch(
            r"w(atts?)?1?(per)?((m|meters?|metres?)([2²]|squared?)|(square|sq)(m|meters?|metres?))|j(m[2²]s[1¹]?|s[1¹]?m[2²])",
            re.sub(r"[^\w²]|_", "", unit.casefold()),
        )
    )


def is_value(cell: str) -> bool:
    """Whether a cell is a number, a date or an error in their place, and so no name."""
    return bool(NUMBER.fullmatch(cell) or _DIGITS.fullmatch(cell) or ERROR.fullmatch(cell))


def is_word(cell: str) -> bool:
    return cell.casefold() not in MISSING and not is_value(cell)


def is_unit(cell: str) -> bool:
    return len(cell) < 40 and bool(_UNIT.fullmatch(cell)) and not re.fullmatch(r"[(\[][\d.]+,\s*[\d.]+[)\]]", cell)


def is_comment(cell: str) -> bool:
    """Whether a row that starts with this cell is marked as a comment."""
    return cell.startswith(("#", "//")) and not ERROR.fullmatch(cell)
