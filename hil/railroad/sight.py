"""How far the air, the light and the lie of the line let the crew see."""

from typing import NamedTuple

from hal.scene import Headlight
from hil.railroad.lie import lie_of
from hil.railroad.situation import Light, Way
from onboard.track.database import TrackDatabase
from onboard.track.features import Limit
from onboard.units import FT_PER_MILE

CLEAR_FT = 5280.0
# The 800 ft is a road locomotive's least (49 CFR 229.125). The other two are invented.
BEAM_FT: dict[Headlight, float] = {"bright": 800.0, "dim": 300.0, "off": 100.0}
DAWN_S, DUSK_S, DAY_S = 6 * 3600, 19 * 3600, 24 * 3600


class Sight(NamedTuple):
    sight_ft: float  # of an unlit thing on the route
    lamps_ft: float  # of a lit one
    visibility_ft: float  # of an unlit thing, were the line straight and level
    fog: bool
    in_tunnel: bool


def is_night(clock_s: float) -> bool:
    return not DAWN_S <= clock_s % DAY_S < DUSK_S


def farthest_ft(light: Light) -> float:
    return light.visibility_ft or CLEAR_FT


def tunnels_on(database: TrackDatabase, way: Way) -> list[Limit]:
    tracks = {None, *(leg.track for leg in way.legs)}
    limits = database.limits.between(way.legs[0].from_mp, way.to_mp)
    return [each for each in limits if each.kind == "tunnel" and each.track in tracks]


def sight_from(
    database: TrackDatabase, mp: float, sign: int, light: Light, tunnels: list[Limit]
) -> Sight:
    air_ft, beam_ft = farthest_ft(light), BEAM_FT[light.headlight]
    fog = air_ft < (BEAM_FT["bright"] if light.night else CLEAR_FT)
    if light.visibility_ft and light.headlight == "bright":
        beam_ft = air_ft  # a scenario's figure is what the bright headlight shows
    beam_ft = min(beam_ft, air_ft)
    lamps_ft = lie_of(database).open_ft(mp, sign, air_ft)
    unlit_ft, in_tunnel = beam_ft if light.night else air_ft, False
    sight_ft = min(lamps_ft, unlit_ft)
    for tunnel in tunnels:
        in_ft, out_ft = sorted(
            sign * (each - mp) * FT_PER_MILE for each in (tunnel.from_mp, tunnel.to_mp)
        )
        if out_ft > beam_ft:  # some of it is ahead, and dark
            sight_ft = min(sight_ft, max(in_ft, beam_ft))
            unlit_ft = beam_ft if in_ft <= 0 else unlit_ft
        in_tunnel |= in_ft <= 0 < out_ft
    return Sight(sight_ft, lamps_ft, unlit_ft, fog, in_tunnel)
