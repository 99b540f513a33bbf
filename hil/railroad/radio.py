"""The road channel, as the cab hears it."""

from onboard.events import Log


class Radio:
    def __init__(self, log: Log) -> None:
        self._log = log
        self.last_words = ""

    def say(self, words: str) -> None:
        self.last_words = words
        self._log.add("radio", words)
