"""Makes the firmware's frames.h from the DBC."""

import re

from cantools.database.can import Message, Signal

from firmware_bridge.dbc import bounded, database, payload, raw_range, sealed

_HEAD = """\
/* The CAN frames, in raw counts. Generated from headend.dbc by `make generated`: do not edit. */
#ifndef FRAMES_H
#define FRAMES_H

#include "link.h"

static inline int32_t frames_get(uint64_t word, int start, int length, bool is_signed) {
    int64_t sign = is_signed ? (int64_t)1 << (length - 1) : 0;
    return (int32_t)(((int64_t)(word >> start & (((uint64_t)1 << length) - 1)) ^ sign) - sign);
}

static inline uint64_t frames_put(int32_t raw, int32_t low, int32_t high, int start, int length) {
    raw = raw < low ? low : raw > high ? high : raw;
    return ((uint64_t)(uint32_t)raw & (((uint64_t)1 << length) - 1)) << start;
}

"""


def c_source() -> str:
    messages = database().messages
    choices = {each.name: each for message in messages for each in message.signals if each.choices}
    return _HEAD + "".join([*map(_enum, choices.values()), *map(_frame, messages)]) + "\n#endif\n"


def _enum(signal: Signal) -> str:
    names = (f"{signal.name}_{label}".upper() for label in (signal.choices or {}).values())
    return f"enum {{ {', '.join(names)} }};\n"


def _frame(message: Message) -> str:
    name, signals = re.sub(r"(?<!^)(?=[A-Z])", "_", message.name).lower(), payload(message)
    fields = "".join(
        f"    int32_t {each.name};"
        + (f" /* x {each.scale:g} {each.unit} */\n" if each.unit else "\n")
        for each in signals
    )
    gets = "".join(
        f"        frames_get(word, {each.start}, {each.length}, {str(each.is_signed).lower()}),\n"
        for each in signals
    )
    checks = "".join(
        "    if (got.{name} < {} || got.{name} > {}) return false;\n".format(
            *raw_range(each), name=each.name
        )
        for each in filter(bounded, signals)
    )
    puts = "".join(
        "    word |= frames_put(frame->{}, {}, {}, {}, {});\n".format(
            each.name, *raw_range(each), each.start, each.length
        )
        for each in signals
    )
    kind = f"{message.frame_id:#05x}, {message.cycle_time}, {str(sealed(message)).lower()}"
    return f"""
/* {message.comment} */
#define {name.upper()} ((frame_kind_t){{{kind}}})
typedef struct {{
{fields}}} {name}_t;

static inline bool {name}_take(inbox_t *box, const can_frame_t *frame, uint32_t now_ms, {name}_t *into) {{
    uint64_t word;
    if (!link_open(box, {name.upper()}, frame, now_ms, &word)) return false;
    {name}_t got = {{
{gets}    }};
{checks}    link_accept(box, frame, now_ms);
    *into = got;
    return true;
}}

static inline void {name}_send(outbox_t *box, const {name}_t *frame, uint32_t now_ms) {{
    uint64_t word = 0;
{puts}    link_send(box, {name.upper()}, word, now_ms);
}}
"""  # noqa: E501
