"""`headend replay`."""

from pathlib import Path

from hal.files.bad_input import BadInput, quoted
from hil.recording.debrief import debrief_of
from hil.recording.recording import Recording
from hil.recording.verification import verify
from hil.run.trace import TraceWriter
from onboard.release import release
from screens.cli.output import print_json, progress
from screens.cli.records import created, keep_apart
from screens.cli.terminal import need_a_terminal, show
from screens.cli.warm_up import warm_up_the_onboard
from screens.elapsed import elapsed, seconds_in


def play(path: Path, start: str, mute: bool = False) -> None:
    if (start_s := seconds_in(start)) is None:
        raise BadInput(f"--at cannot be {quoted(start)}", "Give minutes and seconds, as 2:30.")
    debrief = debrief_of(path)
    need_a_terminal("a replay", "Use --verify or --csv, or `headend debrief`.")
    if not debrief.recording.has_views:
        warm_up_the_onboard()

    import asyncio

    from screens.cab.replay_app import ReplayApp
    from screens.cli.replay_session import ReplaySession
    from screens.cli.view_sound import sound_of_the_view

    session = ReplaySession(debrief)
    session.seek(start_s)
    app = ReplayApp(session)
    app.sound = sound_of_the_view(session, mute)
    asyncio.run(show(app))


def export_csv(path: Path, out: Path) -> None:
    keep_apart([out], [path])
    recording = Recording(path)
    with created(out) as file, progress() as bar:
        bar.add_task("Exporting", total=None)
        writer = TraceWriter(file, 0)
        for row, _ in recording.rows():
            writer.write(row)


def verify_recording(path: Path, as_json: bool) -> bool:
    recording = Recording(path)
    warm_up_the_onboard()
    with progress() as bar:
        task = bar.add_task("Verifying", total=recording.scenario.file.duration_s)
        result = verify(recording, lambda now_s: bar.update(task, completed=now_s))
    made_by = (
        ""
        if recording.release == release()
        else f" It was made by another release, {recording.release}."
    )
    if as_json:
        whose = {"release": recording.release, "same_release": not made_by}
        print_json({"passed": result.difference is None, **result._asdict(), **whose})
    elif result.difference:
        word = "NOT VERIFIED" if "another release" in result.difference else "FAILED"
        print(f"{word} at {result.t_s:.2f} s: {result.difference}.")
    elif recording.onboard_outside:
        print("Its seal is intact. Its onboard was outside, so the outputs cannot be compared.")
    else:
        ending = "" if result.condition == "whole" else f", where it is {result.condition}"
        reach = f"{result.cycles:,} cycles, to {elapsed(result.t_s)}{ending}"
        print(f"The outputs agree in all {reach}.{made_by}")
    return result.difference is None
