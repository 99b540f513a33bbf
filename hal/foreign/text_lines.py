"""Lines of text on a serial port, read by a pattern such as `{throttle},{brake}`."""

import re
from collections.abc import Iterator
from string import Formatter, ascii_letters, digits

from firmware_bridge.lines import LineCutter
from hal.device_link import Value
from hal.files.bad_input import quoted
from hal.files.toml_model import Mistake

_IN_A_FIELD = ascii_letters + digits + "_.+-"
_LONGEST_FIELD = 32
_NOT_TEXT = re.compile(rb"[^\t\r\n -~]")
_MOST_NOISE_BYTES = 16
_EXAMPLE = 'Write it as the line is printed, as in "{throttle},{brake}"; {} passes over a field.'


class LinePattern:
    def __init__(self, pattern: str) -> None:
        try:
            parts = list(Formatter().parse(re.sub(r"(\s|\\[rn])+$", "", pattern).strip()))
        except ValueError:
            raise Mistake(f"the braces of {quoted(pattern)} do not pair", _EXAMPLE) from None
        self.fields: list[str] = []
        expression = ""
        for (literal, name, *styled), following in zip(parts, [*parts[1:], None], strict=True):
            expression += _literal(literal)
            if name is None:
                continue
            if any(styled) or not re.fullmatch(r"([A-Za-z_]\w*)?", name, re.ASCII):
                raise Mistake(f"{quoted(pattern)} has a field that is not a plain name", _EXAMPLE)
            if name in self.fields:
                raise Mistake(f"the field {{{name}}} is there twice", "Give each its own name.")
            if following and not following[0]:
                raise Mistake(f"nothing stands between {{{name}}} and the next field", _EXAMPLE)
            # A field ends where its separator begins, so no line makes the search go back.
            allowed = _IN_A_FIELD.replace(following[0][0], "") if following else _IN_A_FIELD
            field = rf"[{re.escape(allowed)}]{{1,{_LONGEST_FIELD}}}+"
            expression += rf"\s*+(?P<{name}>{field})" if name else rf"\s*+{field}"
            self.fields += [name] * bool(name)
        if not self.fields:
            raise Mistake(f"{quoted(pattern)} has no field", _EXAMPLE)
        self.text, self.match = pattern, re.compile(rf"{expression}\s*+", re.ASCII).fullmatch


def _literal(text: str) -> str:
    if text.isspace():
        return r"\s++"
    return "".join(rf"\s*+{re.escape(each)}" for each in text if not each.isspace())


class LineReader:
    def __init__(self, pattern: LinePattern) -> None:
        self._pattern, self._cutter = pattern, LineCutter()
        self._begun, self._noise = False, 0

    def feed(self, data: bytes) -> Iterator[dict[str, Value] | str]:
        """Each line's fields, or else why it is no use."""
        *ended, unended = re.split(rb"[\r\n]", data)
        self._noise = (0 if ended else self._noise) + len(_NOT_TEXT.findall(unended))
        if not self._begun:  # the port may have opened in the middle of 12,5, and 2,5 fits too
            _, *after = re.split(rb"[\r\n]", data, maxsplit=1)
            self._begun, data = bool(after), b"".join(after)
        for line in self._cutter.feed(data):
            text = line.decode("latin-1")
            if found := self._pattern.match(text):
                yield dict(found.groupdict())
            elif text.strip():
                yield f"the line {quoted(line)[1:]} does not fit {quoted(self._pattern.text)}"
        if self._noise >= _MOST_NOISE_BYTES:  # at a wrong baud rate, no line may ever end
            self._noise = 0
            yield "bytes came that are not text"
