"""How the line lies on the ground: which way it bends, where each track is, and what that hides."""

import math
from functools import lru_cache

import numpy as np

from onboard.arrays import Floats
from onboard.track.database import TrackDatabase
from onboard.track.features import Track
from onboard.units import FT_PER_MILE

CLEARANCE_FT = 50.0  # from the centre line to whatever hides the inside of a curve
EYE_FT, OBJECT_FT = 14.0, 4.0  # above the rail
TRACK_CENTRES_FT, TURNOUT_FT = 15.0, 250.0
_STEP_FT, _STEPS_A_TABLE = 50.0, 50
_RADIANS_PER_DEGREE_FT = math.pi / 180 / 100
_COMPOUND_MILES = 0.005  # curves that are no further apart are one curve


class Lie:
    def __init__(self, database: TrackDatabase) -> None:
        self._database = database
        self._edges_mp, self._headings = _headings(database)
        self._lanes = _lanes(database)
        self._across: dict[Track, tuple[list[float], list[float]]] = {}

    def ahead(self, mp: float, sign: int, ahead_ft: Floats) -> tuple[Floats, Floats]:
        """How far to the right, and up, the line is at each distance. The first distance is 0."""
        mps = mp + sign / FT_PER_MILE * ahead_ft
        headings = np.interp(mps, self._edges_mp, self._headings)
        sideways = np.sin(headings - headings[0])
        right_ft = np.zeros(len(mps))
        right_ft[1:] = np.cumsum((sideways[1:] + sideways[:-1]) / 2 * np.diff(ahead_ft))
        rise_ft = self._database.profile.totals_at(mps)[0]
        return right_ft, rise_ft - rise_ft[0]

    def open_ft(self, mp: float, sign: int, most_ft: float) -> float:
        """How far the curves and crests let an object on the line be seen, up to `most_ft`."""
        steps = sign * mp * FT_PER_MILE / _STEP_FT
        table, step = divmod(math.floor(steps), _STEPS_A_TABLE)
        behind_ft, beyond_ft = _open_table(self, sign, table, most_ft)[step : step + 2]
        return min(most_ft, behind_ft + (beyond_ft - behind_ft) * (steps % 1))

    def across(self, piece: Track) -> tuple[list[float], list[float]]:
        """Mileposts, and how far the track is there to the right of the line, looking upward."""
        if piece not in self._across:
            lane_ft = self._lanes[piece.id]
            taper = min(TURNOUT_FT / FT_PER_MILE, (piece.to_mp - piece.from_mp) / 2)
            self._across[piece] = (
                [piece.from_mp, piece.from_mp + taper, piece.to_mp - taper, piece.to_mp],
                [self._end_ft(piece, -1), lane_ft, lane_ft, self._end_ft(piece, 1)],
            )
        return self._across[piece]

    def across_ft(self, track: str, mp: float) -> float:
        for piece in self._database.tracks.listed(mp, mp):
            if piece.id == track:
                return float(np.interp(mp, *self.across(piece)))
        return self._lanes[track]

    def _end_ft(self, piece: Track, sign: int) -> float:
        """A track that ends at a switch bends in to meet the one that it leaves."""
        mp = piece.to_mp if sign > 0 else piece.from_mp
        if self._database.end_of(piece.id, mp, sign) == mp:
            for switch in self._database.switches.listed(mp, mp):
                if piece.id in (switch.normal, switch.reverse):
                    return self._lanes[switch.track]
        return self._lanes[piece.id]

    def open_from(self, sign: int, first_step: int, most_ft: float) -> list[float]:
        """For each step of a table, the distance at which an object first drops out of view."""
        reach = math.ceil(most_ft / _STEP_FT) + 1
        mps = sign * (first_step + np.arange(_STEPS_A_TABLE + 1 + reach)) * _STEP_FT / FT_PER_MILE
        headings = np.interp(mps, self._edges_mp, self._headings)
        # Unrolled, so that a chord's distance from the track is a plain difference.
        side_ft = np.append(0, np.cumsum((headings[1:] + headings[:-1]) / 2 * _STEP_FT))
        rise_ft = self._database.profile.totals_at(mps)[0]
        eyes = np.arange(_STEPS_A_TABLE + 1)[:, None]
        places, away_ft = eyes + np.arange(1, reach + 1), np.arange(1, reach + 1) * _STEP_FT
        bearing = (side_ft[places] - side_ft[eyes]) / away_ft
        slope = (rise_ft[places] - rise_ft[eyes] - EYE_FT) / away_ft
        room = np.array(
            [
                bearing - np.maximum.accumulate(bearing - CLEARANCE_FT / away_ft, axis=1),
                np.minimum.accumulate(bearing + CLEARANCE_FT / away_ft, axis=1) - bearing,
                slope + OBJECT_FT / away_ft - np.maximum.accumulate(slope, axis=1),
            ]
        )
        hidden = (room < 0).argmax(axis=2)  # the first step is never hidden, so 0 means none is
        before, after = (
            np.take_along_axis(room, each[..., None], 2)[..., 0] for each in (hidden - 1, hidden)
        )
        share = before / np.where(hidden, before - after, 1.0)
        each_ft = np.where(hidden, (hidden + share) * _STEP_FT, most_ft)
        open_ft: list[float] = each_ft.min(axis=0).tolist()
        return open_ft


@lru_cache(maxsize=4)
def lie_of(database: TrackDatabase) -> Lie:
    return Lie(database)


@lru_cache(maxsize=32)
def _open_table(lie: Lie, sign: int, table: int, most_ft: float) -> list[float]:
    return lie.open_from(sign, table * _STEPS_A_TABLE, most_ft)


def _headings(database: TrackDatabase) -> tuple[Floats, Floats]:
    """In radians to the right. A curve with no hand turns back toward the line's first heading."""
    edges_mp, headings, hand = [-1e9], [0.0], 1
    for curve in sorted(database.territory.curve, key=lambda each: (each.from_mp, each.to_mp)):
        if curve.hand:
            hand = 1 if curve.hand == "right" else -1
        elif curve.from_mp - edges_mp[-1] > _COMPOUND_MILES:
            hand = -1 if headings[-1] > 0 else 1
        degree_ft = curve.degrees * (curve.to_mp - curve.from_mp) * FT_PER_MILE
        edges_mp += [curve.from_mp, curve.to_mp]
        headings += [headings[-1], headings[-1] + hand * degree_ft * _RADIANS_PER_DEGREE_FT]
    return np.array(edges_mp), np.array(headings)


def _lanes(database: TrackDatabase) -> dict[str, float]:
    """Each track takes the nearest free place beside the one that it leaves; main tracks first."""
    pieces: dict[str, list[Track]] = {}
    for piece in sorted(database.territory.tracks, key=lambda each: each.kind != "main"):
        pieces.setdefault(piece.id, []).append(piece)
    parents = {each.reverse: each.track for each in reversed(database.territory.switch)}
    lanes: dict[str, int] = {}
    for track, own in pieces.items():
        taken = {
            lanes.get(other.id)
            for piece in own
            for other in database.tracks.listed(piece.from_mp, piece.to_mp)
            if other.from_mp < piece.to_mp and other.to_mp > piece.from_mp
        }
        home = lanes.get(parents.get(track, ""), 0)
        outward = -1 if home < 0 else 1
        near = (home + way * n for n in range(len(taken) + 1) for way in (outward, -outward))
        lanes[track] = next(lane for lane in near if lane not in taken)
    return {track: lane * TRACK_CENTRES_FT for track, lane in lanes.items()}
