"""The schema of each of a recording's channels, from the types of what is written on it.

Foxglove refuses a whole channel if `properties` holds a reference, a choice of types or an array of
arrays. So nothing is referred to, and such fields are described under `patternProperties`.
"""

import json
from collections.abc import Mapping
from functools import cache
from typing import Any

from msgspec import inspect

from hal.feel import Slack
from hil.files.scenario.columns import COLUMNS, WORDS
from hil.railroad.situation import Situation
from hil.recording.bus_signals import CHOICES, TOPICS, UNREADABLE
from hil.run.expectations import Claim
from hil.run.row import ONBOARD_COLUMNS
from onboard.events import Event
from onboard.mcap_file import Layout
from onboard.recorder import DEAF, HEARD, SAID, TRAFFIC, VIEW
from onboard.view_message import PLAIN_TYPES, TYPES

TRACE, EVENTS, OUTCOME = "/trace", "/events", "/outcome"
SITUATION, SLACK = "/situation", "/slack"
SOMETIMES_BLANK = frozenset(
    ("eot_psi", "ptc_limit_mph", "slow_order_mph", "equipment_mph", "ground_cars")
)

Schema = dict[str, Any]
_DIALECT = "http://json-schema.org/draft-07/schema#"
_SCALARS = {
    inspect.BoolType: "boolean",
    inspect.IntType: "number",  # Foxglove takes an integer to be unsigned
    inspect.FloatType: "number",
    inspect.StrType: "string",
}
_KINDS = {topic: kind for kind, topic in TOPICS.items()}


@cache
def layout_of(onboard_outside: bool, topic: str) -> Layout:
    if topic in (HEARD, SAID):
        return TRAFFIC
    name, schema = _named_schema(onboard_outside, topic)
    text = json.dumps({"$schema": _DIALECT, "title": name, **schema}, separators=(",", ":"))
    return Layout("json", f"headend.{name}", "jsonschema", text.encode())


def _named_schema(onboard_outside: bool, topic: str) -> tuple[str, Schema]:
    if kind := _KINDS.get(topic):
        schema = _schema_of(kind)
        for signal, choices in CHOICES[kind].items():
            named = [{"const": number, "title": word} for number, word in enumerate(choices)]
            schema["properties"][signal] = {"type": "integer", "oneOf": named}
        return kind.__name__, schema
    if topic == SITUATION:
        return "Situation", _schema_of(Situation)
    if topic == SLACK:
        return "Slack", _schema_of(Slack)
    if topic == VIEW:  # an outside onboard leaves out what it likes
        parts = _schemas_of({"format": int, "track_version": str, **TYPES})
        return "View", _object(parts) | {"required": ["format", "track_version"]}
    blank = SOMETIMES_BLANK | ONBOARD_COLUMNS if onboard_outside else SOMETIMES_BLANK
    columns = {each: str if each in WORDS else float for each in COLUMNS}
    plain: dict[str, tuple[str, Mapping[str, object]]] = {
        TRACE: ("Row", {name: of | None if name in blank else of for name, of in columns.items()}),
        EVENTS: ("Event", Event.__annotations__),
        OUTCOME: ("Outcome", {"claims": list[Claim]}),
        DEAF: ("Deaf", {"why": str}),
        UNREADABLE: ("UnreadableFrame", {"id": int, "data": str, "wrong": str}),
    }
    name, types = plain[topic]
    return name, _object(_schemas_of(types))


def _schemas_of(types: Mapping[str, object]) -> dict[str, Schema]:
    return {name: _schema_of(kind) for name, kind in types.items()}


def _schema_of(kind: object) -> Schema:
    return _described(inspect.type_info(kind))


def _described(kind: inspect.Type) -> Schema:
    match kind:
        case inspect.Metadata(type=inner):
            return _described(inner)
        case inspect.CustomType(cls=cls):
            return _schema_of(PLAIN_TYPES[cls])
        case inspect.LiteralType(values=words):
            return {"type": "string", "enum": list(words)}
        case inspect.EnumType(cls=states):
            return {"type": "string", "enum": [each.value for each in states]}
        case inspect.UnionType(types=types):
            (only,) = (_described(each) for each in types if not isinstance(each, inspect.NoneType))
            blank = {"enum": [*only["enum"], None]} if "enum" in only else {}
            return only | {"type": [only["type"], "null"]} | blank
        case inspect.CollectionType(item_type=item):
            return {"type": "array", "items": _described(item)}
        case inspect.TupleType(item_types=items):
            return {"type": "array", "items": [_described(each) for each in items]}
        case inspect.NamedTupleType(fields=parts):
            return {"type": "array", "items": [_described(each.type) for each in parts]}
        case inspect.StructType(fields=parts) | inspect.DataclassType(fields=parts):
            return _object({each.encode_name: _described(each.type) for each in parts})
    return {"type": _SCALARS[type(kind)]}


def _object(parts: Mapping[str, Schema]) -> Schema:
    others = {f"^{name}$": each for name, each in parts.items() if not _is_simple(each)}
    return {
        "type": "object",
        "properties": {name: each for name, each in parts.items() if _is_simple(each)},
        **({"patternProperties": others} if others else {}),
        "required": list(parts),
        "additionalProperties": False,
    }


def _is_simple(schema: Schema) -> bool:
    if schema["type"] == "array":
        items = schema["items"]
        return isinstance(items, dict) and items["type"] != "array" and _is_simple(items)
    return isinstance(schema["type"], str)
