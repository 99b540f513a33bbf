"""The line under the picture: what is nearest ahead. It never says what a signal shows."""

from hal.scene import Scene, Thing
from screens.cab.window.lens import FEET_PER_MILE
from screens.cab.window.picture import plain

# When room is short, the last of these goes first.
_NAMES = {
    "train": "train", "flag": "{} flag", "derail": "derail {}", "end_of_track": "end of track",
    "signal": "signal", "switch": "switch {}", "speed_board": "board {} at",
    "road_crossing": "crossing", "whistle_post": "whistle post", "yard_limit": "yard limit",
    "railroad_crossing": "diamond", "portal": "portal", "milepost": "MP {} at",
}  # fmt: skip
_BETWEEN = "  ·  "


def roughly(feet: float) -> str:
    """As well as an eye could judge it."""
    if feet >= 3000:
        return f"{feet / FEET_PER_MILE:.1f} mi"
    step = 100 if feet >= 1000 else 50 if feet >= 200 else 10
    return f"{max(feet, 0) // step * step:.0f} ft"


def _words(thing: Thing) -> str:
    if thing.kind == "train" and thing.shows in ("cars", "own"):
        return "our own cars" if thing.shows == "own" else f"cars {roughly(thing.at.ahead_ft)}"
    name = _NAMES[thing.kind].format(plain(thing.shows)[:16]).strip()
    return f"{name} {roughly(thing.at.ahead_ft)}"


def sill(scene: Scene, width: int) -> str:
    ours = (each for each in reversed(scene.things) if each.ours)
    # A yellow flag must not hide the red one behind it, nor a derail that is off one that is on.
    nearest = {(e.kind, e.kind in ("flag", "derail") and e.shows): e for e in ours}.values()
    told: list[Thing] = []
    for thing in (each for name in _NAMES for each in nearest if each.kind == name):
        if len(_BETWEEN.join(map(_words, [*told, thing]))) <= width - 2:
            told.append(thing)
    ahead = " " + _BETWEEN.join(map(_words, sorted(told, key=lambda each: each.at.ahead_ft)))
    sight = f"   {'shoving, seen from the rear, ' * scene.shoving}sight {roughly(scene.sight_ft)} "
    if any(each.shows == "own" for each in told):
        sight = f"   looking {'back' if scene.shoving else 'ahead'} from the cab "
    return (ahead + sight.rjust(width - len(ahead)) * (len(ahead + sight) <= width)).ljust(width)
