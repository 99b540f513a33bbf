"""The road channel, as the cab hears it."""

from onboard.events import Log


class Radio:
    def __init__(self, log: Log) -> None:
        self._log = log
        self.last_words, self.last_said_s = "", 0.0

    def say(self, words: str) -> None:
        self.last_words, self.last_said_s = words, self._log.now_s
        self._log.add("radio", words)
