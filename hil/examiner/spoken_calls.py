"""The conductor's calls, as a scenario's author or an instructor may write them."""

import re

from hil.railroad.switching_calls import CAR_FT, Call, CallName, heard, words

_NUMBERS = (
    *("one", "two", "three", "four", "five", "six", "seven", "eight", "nine", "ten", "eleven"),
    *("twelve", "thirteen", "fourteen", "fifteen", "sixteen", "seventeen", "eighteen", "nineteen"),
    "twenty",
)
_COUNT = re.compile(
    r"(?:(?P<back>back up|back|shove back)|(?P<ahead>(?:come|go|pull) ahead|ahead))? ?"
    rf"(?P<number>[0-9]{{1,5}}|{'|'.join(_NUMBERS)}) (?:more )?(?P<unit>cars?|car lengths?|feet|ft)"
    r"(?: more| to go| to a stop)?(?P<joint> to (?:a|the) (?:joint|coupling))?"
)


def _bare(text: str) -> str:
    return " ".join(re.findall(r"\w+", text.lower())).removesuffix(" over")


_PLAIN_NAMES: tuple[CallName, ...] = (
    "stop", "slack", "stretch", "three_step", "clear", "release", "done",
)  # fmt: skip
_PLAIN = {_bare(words(Call(name))): Call(name) for name in _PLAIN_NAMES}
_STOP = re.compile(r"that ll do|stop( stop)*")


def call_in(text: str, moving: CallName | None = None) -> Call | None:
    """The whole of the words must be the call, but for the speaker's name and "over".

    A count with no direction goes on with the way that the train is `moving`.
    """
    text = text.rpartition(": ")[2]
    bare = _bare(text)
    if count := _COUNT.fullmatch(bare):
        name = "back" if count["back"] else "ahead" if count["ahead"] else moving
        said = count["number"]
        number = _NUMBERS.index(said) + 1 if said in _NUMBERS else int(said)
        cars = number / (1 if count["unit"].startswith("car") else CAR_FT)
        return Call(name, cars, bool(count["joint"])) if name in ("ahead", "back") else None
    return Call("stop") if _STOP.fullmatch(bare) else _PLAIN.get(bare) or heard(text)
