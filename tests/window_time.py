"""Times the cab with its window open: `python tests/window_time.py SECONDS`.

A train runs at 36 mph into a curve on Tulsa, on a terminal of 160 by 50 in full colour, by day, at night and in
fog. A frame counts when the terminal's driver asks for its rows. The share of a core is CPU time
over the time that the run went on, for the whole process.
"""

import os
import runpy
import select
import subprocess
import sys
import tempfile
import threading
import time
from pathlib import Path

from screens.cab.window import Window

SCENARIO = """format = 1\nterritory = "tulsa"\nconsist = "grain"\nduration_s = 3600
engineer = "none"\nstart = {{ milepost = 413.2, speed_mph = 36{} }}"""
WEATHER = {"day": "", "night": ', time = "2300"', "fog": ", visibility_ft = 600"}
SETTLE_S = 2


def inside(seconds):
    """The cab itself, with its window's frames counted."""
    frames, render_line, shown = [], Window.render_line, [None]

    def counted(window, y):
        if window._cells is not shown[0]:
            shown[0] = window._cells
            frames.append(window.size)
        return render_line(window, y)

    def measure():
        for _ in range(400):
            if len(frames) >= 10 * SETTLE_S:
                break
            time.sleep(0.1)
        else:
            print("The window was not drawn.", file=sys.__stderr__, flush=True)
            os._exit(1)
        first, began_s, used_s = len(frames), time.monotonic(), time.process_time()
        time.sleep(seconds)
        took_s, (width, height) = time.monotonic() - began_s, frames[-1]
        rate, share = (len(frames) - first) / took_s, (time.process_time() - used_s) / took_s
        Path("figures").write_text(f"{width}×{height}, {rate:.1f} frames/s, {share:.0%} of a core")
        os._exit(0)

    Window.render_line = counted
    threading.Thread(target=measure, daemon=True).start()
    sys.argv[1:] = "cab", "s.toml"
    runpy.run_module("screens", run_name="__main__")


def outside(seconds, weather):
    screen, terminal = os.openpty()
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "s.toml").write_text(SCENARIO.format(weather))
        command = [sys.executable, Path(__file__).resolve(), seconds, "inside"]
        settings = os.environ | {"COLUMNS": "160", "LINES": "50", "COLORTERM": "truecolor"}
        streams, sent = dict.fromkeys(("stdin", "stdout", "stderr"), terminal), b""
        with subprocess.Popen(command, cwd=folder, env=settings, **streams) as cab:
            while cab.poll() is None:
                if select.select([screen], [], [], 0.1)[0]:
                    sent += os.read(screen, 1 << 20)
        if cab.returncode:
            sys.exit(sent[-2000:].decode(errors="replace"))
        kb_per_s = len(sent) / (float(seconds) + SETTLE_S) / 1000
        return f"{Path(folder, 'figures').read_text()}, {kb_per_s:.0f} kB/s"


if __name__ == "__main__":
    if sys.argv[2:]:
        inside(float(sys.argv[1]))
    for name, weather in WEATHER.items():
        print(f"{name}: {outside(sys.argv[1], weather)}")
