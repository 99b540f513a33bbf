"""What the conductor asks of the dispatcher: a power switch, or leave to pass a stop signal."""

from functools import partial

from hil.crew.ground.site import Abandoned
from hil.crew.ground.switching.conductor import GIVES_UP_S, Conductor
from hil.crew.procedure import Step, until
from hil.railroad.call_words import GRANTED
from hil.railroad.channel import Channel
from hil.railroad.permission import PERMISSION, Permission
from hil.railroad.request import Request

ANSWERS_S = 10  # ours


class Dispatcher:
    def __init__(self, conductor: Conductor, channel: Channel) -> None:
        self._conductor, self._channel, self._site = conductor, channel, conductor.site

    def line(self, switch_id: str, position: str) -> Step:
        """Ends when he has agreed."""
        lined = f"Dispatcher: Switch {switch_id} is lined {position}."
        asked = self._ask(f"Line switch {switch_id} {position} for us.", f"line switch {switch_id}")
        return asked, partial(self._site.radio.call, lined)

    def pass_signal(self, signal_id: str) -> Step:
        """The ordinary request would wait for ever on a block that holds our own cars."""
        words, what = f"We are switching. May we pass {signal_id}?", f"let us pass {signal_id}"
        channel, site, key = self._channel, self._site, ("stop_signal", signal_id)
        request = Request("stop_signal", signal_id, site.now_s, words)

        def await_an_answer() -> Step:
            channel.permissions.pop(key, None)
            channel.requests.append(request)
            answered = until(
                lambda: request not in channel.requests, self._conductor.second, GIVES_UP_S
            )
            return answered, hear_the_answer

        def hear_the_answer() -> None:
            if not channel.permissions.pop(key, None):
                raise Abandoned(f"the dispatcher will not {what}")

        def grant() -> None:
            granted = GRANTED["stop_signal"].format(place=signal_id)
            site.radio.call(f"Dispatcher: {granted}")
            site.log.add(PERMISSION, Permission("dispatcher", *key).text)

        if channel.dispatcher.answers == "by_hand":
            return self._call(words), await_an_answer
        return self._ask(words, what), grant

    def allows_flag(self, flag_id: str) -> bool:
        return ("red_flag", flag_id) in self._channel.permissions

    def _call(self, words: str) -> Step:
        def unheard() -> None:
            raise Abandoned("I cannot raise the dispatcher")

        site, channel = self._site, self._channel
        heard = until(
            lambda: channel.free and not site.unheard, self._conductor.second, GIVES_UP_S, unheard
        )
        return heard, partial(site.radio.call, f"Conductor to dispatcher: {words}")

    def _ask(self, words: str, what: str) -> Step:
        def answer() -> Step:
            manner = self._channel.dispatcher
            if manner.answers == "refuse":
                self._site.radio.call(f"Dispatcher: Negative. {manner.why}".strip())
                raise Abandoned(f"the dispatcher will not {what}")
            if manner.wait_s:
                self._site.radio.call("Dispatcher: Wait. I will call you.")
            return self._conductor.takes(manner.wait_s)

        return self._call(words), self._conductor.takes(ANSWERS_S), answer
