"""A file's bytes as text, however an editor or a spreadsheet saved it."""

import codecs
from pathlib import Path

from hal.files.bad_input import BadInput

MAX_FILE_BYTES = 4_000_000

# UTF-32's little-endian mark starts with UTF-16's, so it is tried first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8-sig"),
)


def read_bytes(path: Path, most_bytes: int = MAX_FILE_BYTES) -> bytes:
    try:
        with path.open("rb") as file:
            data = file.read(most_bytes + 1)
    except OSError as error:
        raise BadInput(f"cannot be read ({error.strerror})", "Check the path.", path) from None
    if len(data) > most_bytes:
        limit = f"is over the limit of {most_bytes // 1_000_000} MB"
        raise BadInput(limit, "Split it, or check that it is the right file.", path)
    return data


def read_text(path: Path, most_bytes: int = MAX_FILE_BYTES) -> str:
    return text_of(read_bytes(path, most_bytes), path)


def text_of(data: bytes, path: Path) -> str:
    """With plain line ends."""
    text = _decode(data)
    if text is None or "\0" in text:
        raise BadInput("is not a text file", "Save it as UTF-8 text.", path)
    return text.replace("\r\n", "\n").replace("\r", "\n").removesuffix("\x1a").lstrip("\ufeff")


def _decode(data: bytes) -> str | None:
    encodings = [name for mark, name in _MARKS if data.startswith(mark)][:1]
    if not encodings and b"\0" in data[:2]:
        encodings = ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    for encoding in encodings or ["utf-8", "cp1252", "latin-1"]:
        try:
            return data.decode(encoding)
        except UnicodeDecodeError:
            continue
    return None
