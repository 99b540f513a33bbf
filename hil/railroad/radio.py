"""The road channel, as the cab hears it."""

from onboard.events import Log

CALL = "call"  # the kind of event for words whose meaning has an event of its own


class Radio:
    def __init__(self, log: Log) -> None:
        self._log = log
        self.last_words, self.last_said_s = "", 0.0
        self.aside, self.aside_s = "", 0.0  # the conductor's talk, which no step waits on

    def say(self, words: str) -> None:
        self.last_words, self.last_said_s, self.aside = words, self._log.now_s, ""
        self._log.add("radio", words)

    def call(self, words: str, aside: bool = False) -> None:
        if aside:
            self.aside, self.aside_s = words, self._log.now_s
        else:
            self.last_words, self.last_said_s, self.aside = words, self._log.now_s, ""
        self._log.add(CALL, words)
