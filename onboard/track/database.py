"""A territory, indexed for the questions that a moving train asks."""

from onboard.track.features import DIRECTIONS, Signal, Track
from onboard.track.index import Index
from onboard.track.profile import Profile
from onboard.track.survey import Survey
from onboard.track.territory import Territory


class TrackDatabase:
    def __init__(self, territory: Territory) -> None:
        self.territory = territory
        self.profile = Profile.of(
            [(each.from_mp, each.to_mp, each.percent) for each in territory.grade],
            [(each.from_mp, each.to_mp, each.degrees) for each in territory.curve],
        )
        self.survey = Survey(territory.survey, territory.from_mp, territory.to_mp)
        self.tracks = Index(territory.tracks)
        self.speeds = Index(territory.speed)
        self.signals = Index(territory.signal)
        self.switches = Index(territory.switch)
        self.limits = Index(territory.limit)
        self.crossings = Index(territory.crossing)
        self.detectors = Index(territory.detector)
        self.stations = Index(territory.station)
        self._ends: dict[tuple[str, float, int], float] = {}  # from the end of each piece of track

    def tracks_at(self, mp: float) -> list[Track]:
        """Main tracks first, and otherwise as the file lists them."""
        return sorted(self.tracks.listed(mp, mp), key=lambda track: track.kind != "main")

    def end_of(self, track: str, mp: float, sign: int) -> float:
        """How far the named track runs on from `mp`."""
        end_mp = mp
        for each in self.tracks.listed(mp, mp):
            if each.id == track:
                end_mp = max(end_mp, each.to_mp) if sign > 0 else min(end_mp, each.from_mp)
        if end_mp != mp and (track, end_mp, sign) not in self._ends:
            self._ends[track, end_mp, sign] = self.end_of(track, end_mp, sign)
        return self._ends.get((track, end_mp, sign), end_mp)

    def signals_facing(self, track: str, from_mp: float, to_mp: float, sign: int) -> list[Signal]:
        return [
            signal
            for signal in self.signals.between(from_mp, to_mp)
            if signal.direction == DIRECTIONS[sign] and signal.track in (None, track)
        ]
