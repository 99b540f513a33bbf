"""Tells the crew of a bulletin or an authority that changes while they are under way."""

from firmware_bridge.office_messages import Authority, Bulletin, Bulletins
from onboard.ptc.system import STARTING_S, Ptc

SHOWN_S = 20.0


class DirectiveNews:
    def __init__(self, ptc: Ptc) -> None:
        self._ptc = ptc
        self._bulletins: Bulletins | None = None
        self._authority: Authority | None = None
        self._prompt, self._until_s = "", 0.0

    def prompt(self) -> str:
        """What came with the locomotive, or was read at an INIT, is not news."""
        ptc, office, news = self._ptc, self._ptc.office, list[str]()
        if office.bulletins is not self._bulletins:
            if self._bulletins and office.bulletins:
                news += _changes(_by_id(self._bulletins), _by_id(office.bulletins))
            self._bulletins = office.bulletins
        if office.last_status and (limits := office.last_status.authority) != self._authority:
            self._authority = limits
            if limits:
                news.append(f"NEW AUTHORITY MP {limits.from_mp:g} TO {limits.to_mp:g}")
        if news and ptc.protection and ptc.now_s > STARTING_S:
            self._prompt = news[0] + (f", AND {len(news) - 1} MORE" if news[1:] else "")
            self._until_s = ptc.now_s + SHOWN_S
        return self._prompt if ptc.now_s < self._until_s else ""


def _by_id(bulletins: Bulletins) -> dict[str, Bulletin]:
    return {each.id: each for each in bulletins.bulletins}


def _issued(bulletin: Bulletin) -> str:
    """Its kind is left to DIRECTIVES: scenarios take WORK ZONE for the prompt at the zone."""
    what = (
        f"{bulletin.mph:g} MPH" if bulletin.kind == "speed" and bulletin.mph else "SEE DIRECTIVES,"
    )
    return f"NEW BULLETIN {bulletin.id}: {what} MP {bulletin.from_mp:g} TO {bulletin.to_mp:g}"


def _changes(old: dict[str, Bulletin], new: dict[str, Bulletin]) -> list[str]:
    issued = (each for name, each in new.items() if each != old.get(name))
    return [
        *(_issued(each) for each in issued),
        *(f"BULLETIN {name} IS VOID" for name in old if name not in new),
    ]
