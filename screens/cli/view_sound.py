"""Gives sound to a cab that has only the onboard's view behind it."""

from screens.cab.session import Showing
from screens.sound.cab_causes import ViewEar
from screens.sound.cab_sound import CabSound
from screens.sound.player import Player


def sound_of_the_view(session: Showing, muted: bool) -> CabSound:
    ear = ViewEar()
    return CabSound(
        lambda: {} if session.pacer.paused else ear.hear(session.view()), Player(), muted
    )
