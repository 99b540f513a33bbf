"""Puts a recording behind the cab display."""

import asyncio

import numpy as np

from firmware_bridge.frames import StandControls
from hal.feel import Feel
from hal.scene import Scene
from hil.railroad.switching_calls import heard
from hil.recording.debrief import Debrief
from hil.recording.feel import recorded_feel
from hil.recording.playback import playback_of
from hil.recording.scenes import Scenes
from hil.run.feel import ChartReader
from onboard.process import CYCLES_PER_S, Pacer
from onboard.units import FT_PER_MILE
from onboard.view import CabView
from screens.cab.session import GroundCall, Paper, Words
from screens.cli.call_words import ground_call
from screens.debrief.text import findings_text
from screens.elapsed import elapsed

_LEAD_IN_S, _SHOWN_S = 10.0, 20.0
_MESSAGES_BETWEEN_BREATHS = 1000


class ReplaySession:
    def __init__(self, debrief: Debrief) -> None:
        self._debrief, self._playback = debrief, playback_of(debrief.recording)
        self.pacer, self._scenes = Pacer(), Scenes(debrief)
        self._charts = ChartReader(debrief.recording.scenario)
        self.now_s, self._end_s = 0.0, float(debrief.series["t_s"][-1])
        self._seeking = False
        self.catch_up()

    @property
    def controls(self) -> StandControls:
        return self.view().stand

    def words(self) -> Words:
        debrief, now_s = self._debrief, self.now_s
        found = [each for each in debrief.verdict.findings if 0 <= now_s - each.t_s < _SHOWN_S]
        call = self._call()
        said = [
            e.text
            for e in debrief.events
            if e.kind in ("radio", "call") and 0 <= now_s - e.t_s < _SHOWN_S
            if not (call and heard(e.text))
        ]
        return Words(
            title=" · ".join(filter(None, (debrief.recording.trainee, debrief.title))),
            advice=f"REPLAY {elapsed(now_s)} of {elapsed(self._end_s)}"
            + ("" if debrief.recording.has_views else ", with its map redrawn by this release"),
            radio=said[-1] if said else "",
            finding=f"{found[-1].rule}: {found[-1].text}" if found else "",
            pace="SEEKING" if self._seeking else "",
            call=call,
        )

    def _call(self) -> GroundCall | None:
        times_s, places_mp = (self._debrief.series[each] for each in ("t_s", "counter_mp"))
        row = max(int(np.searchsorted(times_s, self.now_s, "right")) - 1, 0)
        if (direction := self._debrief.directions[row]) is None:
            return None
        then_mp, now_mp = np.interp((direction.t_s, self.now_s), times_s, places_mp)
        head_mp, rear_mp = (self._debrief.series[each][row] for each in ("head_mp", "rear_mp"))
        facing = 1 if head_mp > rear_mp else -1
        return ground_call(direction, facing * (now_mp - then_mp) * FT_PER_MILE)

    def view(self) -> CabView:
        return self._playback.view()

    def scene(self) -> Scene | None:
        return self._scenes.at(self.now_s)

    def feel(self) -> Feel:
        return recorded_feel(self._debrief, self._charts, self.now_s)

    def papers(self) -> Paper:
        return Paper("FINDINGS", findings_text(self._debrief.verdict, self._debrief.certificates))

    def set_pace(self, paused: bool, compression: int) -> None:
        self.pacer.paused, self.pacer.compression = paused, compression

    def seek(self, by_s: float) -> None:
        self.now_s, self._seeking = min(max(self.now_s + by_s, 0.0), self._end_s), True

    def seek_finding(self, onward: bool) -> None:
        gaps_s = [each.t_s - _LEAD_IN_S - self.now_s for each in self._debrief.verdict.findings]
        ahead = (each for each in gaps_s if each > 0.5)
        behind = (each for each in gaps_s if each < -2)
        self.seek(min(ahead, default=0.0) if onward else max(behind, default=0.0))

    def catch_up(self) -> None:
        self._seeking = not self._playback.approach(self.now_s, _MESSAGES_BETWEEN_BREATHS)

    async def run(self) -> None:
        async def seek() -> None:  # apart from the pacer, so that it works while paused
            while True:
                self.catch_up()
                await asyncio.sleep(0 if self._seeking else 1 / CYCLES_PER_S)

        await asyncio.gather(self.pacer.run(self._tick), seek())

    def _tick(self) -> bool:
        if not self._seeking:
            self.now_s = min(self.now_s + 1 / CYCLES_PER_S, self._end_s)
            self.pacer.paused = self.now_s >= self._end_s
        return True
