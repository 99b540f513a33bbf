"""What an ALTRIOS file holds, whether it was saved as YAML, JSON or MessagePack."""

from pathlib import Path
from typing import Any

import msgspec
import yaml

from hal.files.bad_input import BadInput
from hal.files.other_kinds import other_kind
from hal.files.text import read_bytes, text_of

MOST_BYTES = 20_000_000
_DEEPEST = 12
_MOST_VALUES = 5_000_000  # once every alias is unfolded
_Loader = getattr(yaml, "CSafeLoader", yaml.SafeLoader)
_AS_SAVED = "Give the file as ALTRIOS saves it."


def content_of(path: Path) -> Any:
    if (kind := other_kind(path)) not in ("", "JSON", "YAML"):
        raise BadInput(f"is {kind}, not an ALTRIOS file", _AS_SAVED, path)
    data, suffix = read_bytes(path, MOST_BYTES), path.suffix.lower()
    if suffix == ".bin":
        raise BadInput("is bincode, which names none of its values", "Save it as YAML.", path)
    if suffix in (".msgpack", ".mpk"):
        try:
            return msgspec.msgpack.decode(data)
        except (msgspec.DecodeError, RecursionError, ValueError):
            raise BadInput("is not valid MessagePack", "Save it as YAML.", path) from None
    text = text_of(data, path)
    try:
        _refuse_what_unfolds(text, path)
        return yaml.load(text, _Loader)
    except (yaml.YAMLError, ValueError) as error:
        mark = getattr(error, "problem_mark", None)
        cause = f"not valid YAML: {getattr(error, 'problem', 'a value cannot be read')}"
        raise BadInput(cause, "Save it again.", path, mark and mark.line + 1) from None


def _refuse_what_unfolds(text: str, path: Path) -> None:
    """Deep nesting would crash the loader, and aliases of aliases can unfold without limit."""
    values, sizes = 0, dict[str | None, int]()
    begun: list[tuple[str | None, int]] = []
    for event in yaml.parse(text, _Loader):
        values += 1
        if isinstance(event, yaml.AliasEvent):
            values += sizes.get(event.anchor, 0)
        elif isinstance(event, yaml.CollectionStartEvent):
            begun.append((event.anchor, values))
        elif isinstance(event, yaml.CollectionEndEvent):
            anchor, before = begun.pop()
            sizes[anchor] = values - before
        if len(begun) > _DEEPEST or values > _MOST_VALUES:
            line = event.start_mark.line + 1 if event.start_mark else None
            cause = "is nested too deeply, or its aliases unfold too far"
            raise BadInput(cause, _AS_SAVED, path, line)
