"""A table's cells as text, whatever file they came from."""

import re
import unicodedata

from hal.files.toml_model import printable

MOST_ROWS, MOST_COLUMNS = 50_000, 200
LINES_ABOVE_HEADER = 40

Line = tuple[int, list[str]]


def tidy(cell: str) -> str:
    cell = unicodedata.normalize("NFC", cell).replace("\xa0", " ")
    cell = printable(cell).strip().strip("\ufeff\u200b")
    forced = re.fullmatch(r'="(.*)"', cell)  # how some exports keep a value as text
    return forced[1] if forced else cell
