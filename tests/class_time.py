"""Times a served class from outside: `python tests/class_time.py TRAINEES SECONDS`.

Each trainee is a browser's socket on the mountain lesson, and the desk reads each train's clock.
"""

import asyncio
import os
import subprocess
import sys
import tempfile
import time

import aiohttp
import psutil

from hil.training.classroom import roll_call


async def trainee(site, name):
    async with aiohttp.ClientSession() as browser:
        cab = (await browser.post(site, data={"trainee": name, "lesson": "0"})).url
        async with browser.ws_connect((cab / "socket").with_query(width=160, height=50)) as socket:
            async for message in socket:
                if isinstance(message.data, bytes) and b"To pass:" in message.data:
                    await socket.send_json(["stdin", "\r"])


async def measure(server, count, seconds):
    def used_s():
        family = [server, *server.children(recursive=True)]
        return sum(sum(each.cpu_times()[:2]) for each in family)

    site = server.stdout.readline().split()[1]
    browsers = [asyncio.create_task(trainee(site, f"Trainee {n}")) for n in range(count)]
    before = {}
    while sum(each.t_s > 5 for each in before.values()) < count:
        await asyncio.sleep(1)
        before = await roll_call()
    began_s, began_used_s = time.monotonic(), used_s()
    await asyncio.sleep(seconds)
    after, took_s = await roll_call(), time.monotonic() - began_s
    slowest = min(after[cab].t_s - each.t_s for cab, each in before.items()) / took_s
    print(
        f"slowest cab: {slowest:.3f} of real time; {(used_s() - began_used_s) / took_s:.2f} cores"
    )
    cabs = server.children(recursive=True)
    server.kill()
    left = await asyncio.to_thread(psutil.wait_procs, cabs, 15)
    print(f"{sum(each.status() != 'zombie' for each in left[1])} outlived a killed server")
    await asyncio.gather(*browsers, return_exceptions=True)


def main(count, seconds):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["XDG_STATE_HOME"] = folder
        command = [sys.executable, "-m", "screens", "serve", "17-mountain", "--port", "0"]
        with psutil.Popen(command, cwd=folder, stdout=subprocess.PIPE, text=True) as server:
            try:
                asyncio.run(measure(server, int(count), float(seconds)))
            finally:
                if server.poll() is None:
                    server.terminate()


if __name__ == "__main__":
    main(*sys.argv[1:])
