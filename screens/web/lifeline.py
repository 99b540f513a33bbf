"""A served display's end of a pipe from its server, which cannot outlast the server."""

import os
import threading
import time

VARIABLE = "HEADEND_LIFELINE"  # holds the pipe's descriptor
LEAVES_WITHIN_S = 10.0


class Lifeline:
    """A byte says that the browser has fallen silent. When the pipe closes, it is time to leave."""

    def __init__(self) -> None:
        self.silence, self.cut = threading.Event(), threading.Event()
        if pipe := os.environ.pop(VARIABLE, None):
            threading.Thread(target=self._listen, args=[int(pipe)], daemon=True).start()

    def _listen(self, pipe: int) -> None:
        while os.read(pipe, 1):
            self.silence.set()
        self.cut.set()
        time.sleep(LEAVES_WITHIN_S)
        os._exit(1)  # whatever the display is stuck in; a cab's journal is already on disk
