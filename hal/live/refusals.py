"""Finds an adapter that no longer takes sends, though it may still receive."""

from math import inf

from hal.live.link_state import LinkState

_SPELL_S, _SPELLS = 0.5, 2
_ALL = 0.9  # a refusal may be counted in the spell after its send
_WHY = "it refuses every send"


class Refusals:
    def __init__(self, state: LinkState) -> None:
        self._state, self.offered = state, 0
        self._ends_s, self._bad_spells = -inf, 0
        self._before = 0, 0

    @property
    def total(self) -> bool:
        return self._state.down == _WHY

    def look(self, now_s: float) -> None:
        """Marks the link as lost, until its sends are taken again."""
        state = self._state
        if now_s < self._ends_s or self.offered == self._before[0]:
            return
        counts = self.offered, state.counts["refused_sends"]
        offered, refused = (now - was for now, was in zip(counts, self._before, strict=True))
        self._before, self._ends_s = counts, now_s + _SPELL_S
        self._bad_spells = self._bad_spells + 1 if refused >= _ALL * offered else 0
        if self._bad_spells >= _SPELLS and not state.down:
            state.down = _WHY
            state.counts["lost"] += 1
        elif self.total and not self._bad_spells:
            state.down = ""
