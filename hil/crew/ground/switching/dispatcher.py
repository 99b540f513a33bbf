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
        words = f"Line switch {switch_id} {position} for us."
        lined = f"Switch {switch_id} is lined {position}."
        request = Request("enter_main", switch_id, self._site.now_s, words, agreement=lined)
        return self._ask(request, f"line switch {switch_id}")

    def pass_signal(self, signal_id: str) -> Step:
        """The ordinary request would wait for ever on a block that holds our own cars."""
        words = f"We are switching. May we pass {signal_id}?"
        granted = GRANTED["stop_signal"].format(place=signal_id)
        request = Request("stop_signal", signal_id, self._site.now_s, words, agreement=granted)
        permission = Permission("dispatcher", "stop_signal", signal_id)
        return (
            self._ask(request, f"let us pass {signal_id}"),
            partial(self._site.log.add, PERMISSION, permission.text),
        )

    def allows_flag(self, flag_id: str) -> bool:
        return ("red_flag", flag_id) in self._channel.permissions

    def hang_up(self) -> None:
        """A call that he no longer waits on must not be left for the desk to answer."""
        self._channel.requests[:] = [each for each in self._channel.requests if not each.agreement]

    def _call(self, words: str) -> Step:
        def unheard() -> None:
            raise Abandoned("I cannot raise the dispatcher")

        site, channel = self._site, self._channel
        heard = until(
            lambda: channel.free and not site.unheard, self._conductor.second, GIVES_UP_S, unheard
        )
        return heard, partial(site.radio.call, f"Conductor to dispatcher: {words}")

    def _ask(self, request: Request, what: str) -> Step:
        """The desk may take the dispatcher's part, or give it back, while he waits."""
        channel, conductor, say = self._channel, self._conductor, self._site.radio.call

        def by_hand() -> bool:
            return channel.dispatcher.answers == "by_hand"

        def await_a_person() -> Step:
            self.hang_up()
            channel.requests.append(request)
            settled = until(
                lambda: request not in channel.requests or not by_hand(),
                conductor.second,
                GIVES_UP_S,
                give_up,
            )
            return settled, hear_the_person

        def give_up() -> None:
            raise Abandoned("the dispatcher does not answer")

        def hear_the_person() -> Step:
            if request in channel.requests:
                return self.hang_up, answer
            if not request.agreed:
                raise Abandoned(f"the dispatcher will not {what}")
            return None

        def answer() -> Step:
            manner = channel.dispatcher
            if by_hand():
                return await_a_person
            if manner.answers == "refuse":
                say(f"Dispatcher: Negative. {manner.why}".strip())
                raise Abandoned(f"the dispatcher will not {what}")
            if manner.wait_s:
                say(" ".join(filter(None, ("Dispatcher: Wait.", manner.why, "I will call you."))))
            return conductor.takes(manner.wait_s), partial(say, f"Dispatcher: {request.agreement}")

        def listen() -> Step:
            return await_a_person if by_hand() else (conductor.takes(ANSWERS_S), answer)

        return self._call(request.words), listen
