"""Chooses the page that the crew sees, and carries out their key presses."""

from math import ceil

from onboard.ptc.dialog.directive_news import DirectiveNews
from onboard.ptc.dialog.menus import Menus
from onboard.ptc.dialog.page import Action, Page, Screen
from onboard.ptc.dialog.permissions import permission_prompt
from onboard.ptc.states import State
from onboard.ptc.system import Ptc

REFRESH_S = 0.25
NEW_CONSIST_PROMPT = "NEW CONSIST RECEIVED: AT A STAND, PRESS CONSIST TO VERIFY IT"


class Conversation:
    def __init__(self, ptc: Ptc, employee: str) -> None:
        self._ptc, self._menus = ptc, Menus(ptc, employee)
        self._screen: Screen | None = None
        self._news = DirectiveNews(ptc)
        self._state = ptc.state
        self._refresh_s = 0.0
        self.page = Page()

    @property
    def busy(self) -> bool:
        """A page is open that can sound, brake or change PTC's state by itself."""
        return self._screen is not None or self.page.audible or self.page.penalty is not None

    def press(self, number: int) -> None:
        """Keys count from 1. A key acts only if it still means what the crew saw on it."""
        seen = list(self.page.keys)[number - 1 : number]
        self._refresh()
        if seen and (action := self.page.keys.get(seen[0])):
            self._screen = action()
            self._state = self._ptc.state
            self._refresh()

    def step(self, now_s: float) -> None:
        if now_s >= self._refresh_s or now_s == 0:
            self._refresh_s = now_s + REFRESH_S
            self._refresh()

    def _refresh(self) -> None:
        ptc = self._ptc
        if ptc.state != self._state or ptc.degradation.trouble:
            self._screen = None
        news = self._news.prompt()
        page = self._degraded() or self._opened() or self._main(news)
        self._state = ptc.state
        if page.prompt and page.prompt != self.page.prompt and self._screen is None:
            ptc.log.add("ptc_prompt", page.prompt)
        self.page = page

    def _degraded(self) -> Page | None:
        ptc = self._ptc
        if (trouble := ptc.degradation.trouble) is None:
            return None
        lines = [f"SYSTEM WILL BE DISABLING ENFORCEMENT: {trouble.reason}"]
        keys: dict[str, Action] = {"ACKNOWLEDGE": ptc.acknowledge}
        if not ptc.degradation.overdue:
            lines.append(f"PENALTY IN {ceil(ptc.degradation.left_s)} SEC")
        elif not ptc.stopped:
            keys = {}
        return Page(
            "PRESS KEY TO ACKNOWLEDGE DEGRADED SYSTEM STATE", keys, tuple(lines), audible=True
        )

    def _opened(self) -> Page | None:
        while self._screen is not None:
            shown = self._screen()
            if isinstance(shown, Page):
                return shown
            self._screen = shown
        return None

    def _main(self, news: str) -> Page:
        ptc, main = self._ptc, self._menus.main()
        if ptc.state == State.ACTIVE and ptc.protection:
            if prompt := permission_prompt(ptc, ptc.protection):
                return Page(prompt.prompt, {**main.keys, **prompt.keys}, switch=prompt.switch)
        if ptc.consists.issued and ptc.state in (State.ACTIVE, State.DISENGAGED):
            news = news or NEW_CONSIST_PROMPT
        return Page(news, main.keys) if news else main
