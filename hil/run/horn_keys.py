"""Times the horn's blasts for a keyboard, which does not say when a key is let go."""

from collections import deque

from hil.standins.control_stand import ControlStand

BLASTS_S = {"long_blast": 3.0, "short_blast": 1.0}
GAP_S = 1.0
LAST_BLAST_S = 10.0  # after two long and a short, so that the whole signal lasts 20 s
_BEFORE_THE_LAST = ["long_blast", "long_blast", "short_blast"]
_NEW_SIGNAL_AFTER_S = 6.0
_MOST_WAITING = 4  # so that a key held down does not sound for minutes


class HornKeys:
    def __init__(self, stand: ControlStand) -> None:
        self._stand, self._sounding = stand, False
        self._waiting: deque[str] = deque()
        self._given: deque[str] = deque(maxlen=len(_BEFORE_THE_LAST))
        self._ends_s = -GAP_S

    def press(self, blast: str, now_s: float) -> None:
        if "horn" in self._stand.outside:
            self._stand.refuse("horn")
        elif len(self._waiting) < _MOST_WAITING:
            self._waiting.append(blast)
            self.step(now_s)

    def step(self, now_s: float) -> None:
        if not (self._sounding or self._waiting):
            return
        quiet_s = now_s - self._ends_s + 1e-6
        if self._sounding and quiet_s >= 0:
            self._sound(False)
        elif self._waiting and quiet_s >= GAP_S:
            if quiet_s > _NEW_SIGNAL_AFTER_S:
                self._given.clear()
            blast = self._waiting.popleft()
            last = blast == "long_blast" and list(self._given) == _BEFORE_THE_LAST
            self._ends_s = now_s + (LAST_BLAST_S if last else BLASTS_S[blast])
            self._given.append(blast)
            self._sound(True)

    def _sound(self, on: bool) -> None:
        self._sounding = on
        self._stand.set(horn=on)
