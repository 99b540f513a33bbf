"""`headend serve`."""

import asyncio
import os
import re
import socket
from pathlib import Path
from tempfile import TemporaryFile

from aiohttp import web
from aiohttp.typedefs import Handler

from hal.files.bad_input import BadInput
from hil.files.library import built_ins
from hil.files.scenario.loading import load_scenario
from screens.cli.records import writing
from screens.cli.warm_up import warm_up
from screens.web.access import DESK, Access, is_loopback
from screens.web.classroom import Classroom

_TOKEN = re.compile(r"[\w.~-]{8,200}", re.ASCII)


def serve_class(
    names: list[str], host: str, port: int, token: str | None, out: Path, seats: int, exam: bool
) -> None:
    if os.name != "posix":  # each cab is handed a pipe, by its descriptor
        raise BadInput("cabs can be served only from Linux or macOS", "On Windows, use WSL.")
    if token is None and not is_loopback(host):
        raise BadInput(
            f"{host} is beyond loopback", "Give --token, for the trainees to enter with."
        )
    if token is not None and not _TOKEN.fullmatch(token):
        raise BadInput("the token will not do", "Use 8 or more letters, digits or hyphens.")
    titles = {
        name: load_scenario(name).file.title or name for name in names or built_ins("lessons")
    }
    with writing(out):
        out.mkdir(parents=True, exist_ok=True)
        TemporaryFile(dir=out).close()
    warm_up()  # so that the cabs need not each compile
    asyncio.run(_serve(Classroom(titles, out, seats, exam), host, port, token, out))


async def _serve(classroom: Classroom, host: str, port: int, token: str | None, out: Path) -> None:
    access = Access(token)

    @web.middleware
    async def admit(request: web.Request, handler: Handler) -> web.StreamResponse:
        return await access.admit(request, handler)

    app = web.Application(middlewares=[admit], client_max_size=10_000)
    app.add_routes(classroom.routes())
    runner = web.AppRunner(app, access_log=None, shutdown_timeout=0.5)
    await runner.setup()
    try:
        try:
            await web.TCPSite(runner, host, port).start()
        except OSError as error:
            cause = f"nothing can listen at {host}:{port} ({error.strerror})"
            raise BadInput(cause, "Give another --host or --port.") from None
        classroom.open()
        name = socket.gethostname() if host in ("0.0.0.0", "::") else host
        site = f"http://{f'[{name}]' if ':' in name else name}:{runner.addresses[0][1]}"
        print(f"Trainees:   {site}/" + (f"?token={token}" if token else ""))
        print(f"Instructor: {site}{DESK}?key={access.desk_key}  (or run `headend instructor`)")
        print(f"Recordings go to {out}. Ctrl-C ends the class.", flush=True)
        await asyncio.Event().wait()
    finally:
        for listener in runner.sites:  # or a page would at once open its cab again
            await listener.stop()
        await classroom.dismiss()
        await runner.cleanup()
