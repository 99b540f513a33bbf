"""The `headend` command. Each command imports what it needs, so that help comes quickly."""

import os
import signal
import sys
from enum import StrEnum
from pathlib import Path
from types import FrameType
from typing import Annotated

import typer

from hal.files.bad_input import BadInput
from screens.cli.records import Records
from screens.cli.tables import columns_declared, tables_reported

app = typer.Typer(
    help="A North American locomotive cab in software. An emulator: never for use on a real train.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
RigOption = Annotated[Path | None, typer.Option(help="A rig file: the real links and devices.")]
Record = Annotated[Path | None, typer.Option(help="Keep a recording in this MCAP file.")]
CanLog = Annotated[
    Path | None, typer.Option(help="Log the CAN frames: .log (candump), .asc, .blf, .csv or .trc.")
]
Mistake = Annotated[bool, typer.Option("--mistake", help="Show the lesson's common mistake.")]
Exam = Annotated[
    bool, typer.Option("--exam", help="Give no prompts or slack, and no findings until the end.")
]
Mute = Annotated[bool, typer.Option("--mute", help="Begin with the sound muted.")]
NeededRig = Annotated[Path, typer.Option(help="The rig file.")]
EotId = Annotated[int, typer.Option(min=1, max=99_999, help="The end-of-train device's number.")]
Columns = Annotated[
    list[str] | None,
    typer.Option(
        metavar="HEADING=MEANING",
        help='What a table\'s column is, as "Rise=grade (%)" or "Tare=ignore". May be repeated.',
    ),
]
SCENARIO_HELP = "A scenario file, or the name of a built-in."


class Brake(StrEnum):
    SERVICE = "service"
    EMERGENCY = "emergency"


@app.command()
def cab(
    scenario: Annotated[str | None, typer.Argument(help=SCENARIO_HELP)] = None,
    rig: RigOption = None,
    record: Record = None,
    can_log: CanLog = None,
    drive: Annotated[
        bool,
        typer.Option("--drive", help="Keep the scenario's engineer and steps off the controls."),
    ] = False,
    watch: Annotated[bool, typer.Option("--watch", help="Watch a lesson done well.")] = False,
    mistake: Mistake = False,
    exam: Exam = False,
    trainee: Annotated[str, typer.Option(help="A name, for the desk and the debrief.")] = "",
    column: Columns = None,
    mute: Mute = False,
) -> None:
    """Open the cab, in real time. With no scenario or lesson, offer the built-in ones."""
    from screens.cli.cab import Seat, open_cab

    with columns_declared(column):
        open_cab(
            scenario,
            rig,
            Seat(drive, watch, mistake, exam, trainee, mute),
            Records(record, can_log),
        )


@app.command()
def run(
    scenario: Annotated[str, typer.Argument(help=SCENARIO_HELP)],
    json: Json = False,
    trace: Annotated[Path | None, typer.Option(help="Write the trace to this CSV file.")] = None,
    trace_every: Annotated[
        float, typer.Option(help="Seconds between rows, in steps of 0.05.")
    ] = 0.1,
    rig: RigOption = None,
    record: Record = None,
    can_log: CanLog = None,
    real_time: Annotated[
        bool, typer.Option("--real-time", help="Use real links and the wall clock.")
    ] = False,
    mistake: Mistake = False,
    column: Columns = None,
    sound: Annotated[Path | None, typer.Option(help="Write its sound to this WAV file.")] = None,
) -> None:
    """Run a scenario with no display, and check what it expects."""
    from screens.cli.run import run_scenario

    with columns_declared(column):
        records = Records(record, can_log, trace, trace_every, sound=sound)
        raise typer.Exit(0 if run_scenario(scenario, mistake, json, records, rig, real_time) else 1)


@app.command()
def onboard(
    scenario: Annotated[
        str, typer.Argument(help="It gives what is handed over with the locomotive.")
    ],
    rig: NeededRig,
    no_display: Annotated[
        bool, typer.Option("--no-display", help="Print its events instead.")
    ] = False,
    column: Columns = None,
) -> None:
    """Run the onboard and its cab display alone, for a train in another process."""
    from screens.cli.onboard import run_onboard

    with columns_declared(column):
        run_onboard(scenario, rig, not no_display)


@app.command()
def lessons(json: Json = False) -> None:
    """List the lessons, in order."""
    from screens.cli.lessons import list_lessons

    list_lessons(json)


@app.command()
def instructor() -> None:
    """Watch and steer every cab that you have open on this machine."""
    from screens.cli.instructor import open_desk

    open_desk()


@app.command()
def serve(
    lessons: Annotated[
        list[str] | None, typer.Argument(help="What to offer; every built-in lesson if absent.")
    ] = None,
    host: Annotated[str, typer.Option(help="Beyond loopback it needs --token.")] = "127.0.0.1",
    port: Annotated[int, typer.Option(min=0, max=65535, help="0 takes any free one.")] = 8000,
    token: Annotated[
        str | None, typer.Option(envvar="HEADEND_TOKEN", help="What trainees must know to enter.")
    ] = None,
    out: Annotated[Path, typer.Option(help="A folder for the recordings.")] = Path("recordings"),
    seats: Annotated[int, typer.Option(min=1, max=200, help="The most cabs at once.")] = 12,
    exam: Exam = False,
) -> None:
    """Serve cabs to browsers, a train to each trainee."""
    from screens.cli.serve import serve_class

    serve_class(lessons or [], host, port, token, out, seats, exam)


@app.command()
def debrief(
    recordings: Annotated[list[Path], typer.Argument(help="Recordings, or their folder.")],
    html: Annotated[Path | None, typer.Option(help="Write a page that stands alone.")] = None,
    csv: Annotated[Path | None, typer.Option(help="Write the class table.")] = None,
    json: Json = False,
) -> None:
    """Examine a recording, and name each rule broken. Several give a class table."""
    from screens.cli.debrief import show_debriefs

    show_debriefs(recordings, html, csv, json)


@app.command()
def replay(
    recording: Annotated[Path, typer.Argument(help="An MCAP file, from --record.")],
    at: Annotated[str, typer.Option(help="Where to begin, such as 2:30.")] = "0",
    verify: Annotated[
        bool, typer.Option("--verify", help="Only run its inputs again, and compare the outputs.")
    ] = False,
    csv: Annotated[Path | None, typer.Option(help="Only write its trace to this file.")] = None,
    json: Json = False,
    mute: Mute = False,
) -> None:
    """Play a recording in the cab."""
    from screens.cli.replay import export_csv, play, verify_recording

    if csv:
        export_csv(recording, csv)
    if verify or json:
        raise typer.Exit(0 if verify_recording(recording, json) else 1)
    if not csv:
        play(recording, at, mute)


@app.command()
def stop(
    consist: Annotated[str, typer.Option(help="A consist file, or the name of a built-in.")],
    speed: Annotated[float, typer.Option(help="In mph.")],
    grade: Annotated[float, typer.Option(help="In percent; downhill is negative.")] = 0.0,
    brake: Annotated[Brake, typer.Option(help="service or emergency.")] = Brake.SERVICE,
    bail: Annotated[
        bool, typer.Option("--bail", help="Hold the locomotives' brakes bailed off.")
    ] = False,
    head_end_only: Annotated[
        bool,
        typer.Option(
            "--head-end-only",
            help="Vent an emergency at the head end alone, not at the rear or at remotes.",
        ),
    ] = False,
    seed: Annotated[int, typer.Option(min=0, help="Draws each car's braking ratio.")] = 1,
    json: Json = False,
    column: Columns = None,
) -> None:
    """Make one stop, and draw it."""
    from screens.cli.stop import Application, show_stop

    application = Application(brake == Brake.EMERGENCY, bail, head_end_only)
    with columns_declared(column):
        show_stop(consist, speed, grade, application, seed, json)


@app.command()
def montecarlo(
    matrix: Annotated[
        str, typer.Argument(help="A matrix file, or the name of a built-in.")
    ] = "standard",
    runs: Annotated[int, typer.Option(min=1, max=10_000_000, help="How many stops.")] = 2000,
    seed: Annotated[int, typer.Option(min=0, help="Draws every run.")] = 1,
    predictor: Annotated[
        str, typer.Option(help="onboard, baseline, or your own as FILE.py:CLASS.")
    ] = "onboard",
    workers: Annotated[
        int | None, typer.Option(min=1, help="Processes; one for each core if absent.")
    ] = None,
    scheduler: Annotated[str | None, typer.Option(help="A Dask scheduler's address.")] = None,
    out: Annotated[Path | None, typer.Option(help="A folder for report.html and runs.csv.")] = None,
    scenario: Annotated[
        int | None, typer.Option(min=0, help="Only write this run into --out, as a scenario.")
    ] = None,
    json: Json = False,
) -> None:
    """Score a braking predictor over many stops. If interrupted, run it again to resume."""
    from screens.cli.montecarlo import export_run, run_study, study_of

    study = study_of(matrix, seed, predictor)
    if scenario is None:
        run_study(study, runs, workers, scheduler, out, json)
    else:
        export_run(study, scenario, out or Path(), json)


@app.command()
def hunt(
    cases: Annotated[int, typer.Option(min=1, max=10_000_000, help="How many situations.")] = 500,
    seed: Annotated[int, typer.Option(min=0, help="Draws every case.")] = 1,
    out: Annotated[Path, typer.Option(help="A folder for each failure's scenario.")] = Path("hunt"),
    rig: RigOption = None,
    scheduler: Annotated[str | None, typer.Option(help="A Dask scheduler's address.")] = None,
    json: Json = False,
) -> None:
    """Search for runs in which protection fails. The exit code is 1 if there is one."""
    from screens.cli.hunt import run_hunt

    raise typer.Exit(0 if run_hunt(cases, seed, out, rig, scheduler, json) else 1)


@app.command()
def ride(
    out: Annotated[Path, typer.Option(help="The lesson file to write.")],
    seed: Annotated[
        int | None, typer.Option(min=0, max=2**32, help="The same seed gives the same ride.")
    ] = None,
    territory: Annotated[str, typer.Option(help="A file, or a built-in.")] = "tulsa",
    consist: Annotated[str | None, typer.Option(help="Without it, one is drawn.")] = None,
    column: Columns = None,
) -> None:
    """Draw a check ride of 30 to 60 minutes, with surprises."""
    from screens.cli.ride import write_ride

    with columns_declared(column):
        write_ride(seed, territory, consist, out)


@app.command()
def check(
    file: Annotated[str, typer.Argument(help="Any of our files, or the name of a built-in.")],
    grade: Annotated[
        float, typer.Option(help="For a consist: a grade to descend, in percent.")
    ] = 0,
    rules: Annotated[
        str, typer.Option(help="For a consist: csx, bnsf, cp or a rules file.")
    ] = "csx",
    spoil: Annotated[
        bool, typer.Option("--spoil", help="For a lesson: drive it badly, and see what passes.")
    ] = False,
    cut: Annotated[
        bool, typer.Option("--cut", help="For a consist: it is a cut, and needs no locomotive.")
    ] = False,
    json: Json = False,
    column: Columns = None,
) -> None:
    """Check a file, and summarise it."""
    from screens.cli.check import check_file

    with columns_declared(column):
        if not check_file(file, grade, rules, json, spoil, cut):
            raise typer.Exit(1)


@app.command()
def new(
    kind: Annotated[
        str,
        typer.Argument(help="consist, territory, chart, scenario, lesson, rules, rig or matrix."),
    ],
    file: Annotated[Path | None, typer.Argument(help="Named for its kind if absent.")] = None,
) -> None:
    """Write a commented starter, and the schema from which editors complete it."""
    from screens.cli.new import write_starter

    write_starter(kind, file)


@app.command()
def schema(
    kind: Annotated[str, typer.Argument(help="territory, scenario, lesson, rules, rig or matrix.")],
) -> None:
    """Print the JSON Schema of a kind of TOML file."""
    from screens.cli.new import schema_of
    from screens.cli.output import print_json

    print_json(schema_of(kind))


@app.command("list")
def list_(json: Json = False) -> None:
    """List the built-in scenarios, lessons, territories, consists and matrices."""
    from screens.cli.catalogue import list_built_ins

    list_built_ins(json)


@app.command()
def validate(json: Json = False) -> None:
    """Compare the simulated train with the rule books' tables."""
    from screens.cli.validate import show_validation

    raise typer.Exit(0 if show_validation(json) else 1)


@app.command()
def bench(json: Json = False) -> None:
    """Measure the speed of the train, the predictor and the whole loop."""
    from screens.cli.benchmarks import show_benchmarks

    show_benchmarks(json)


@app.command()
def doctor(
    rig: NeededRig,
    seconds: Annotated[float, typer.Option(min=3, max=600, help="How long to listen.")] = 5.0,
    json: Json = False,
) -> None:
    """Say what is heard from each outside device, and what to check if nothing is."""
    from screens.cli.doctor import see_doctor

    raise typer.Exit(0 if see_doctor(rig, seconds, json) else 1)


@app.command()
def calibrate(rig: NeededRig) -> None:
    """Learn the travel of a RailDriver's levers, and keep it beside the rig."""
    from screens.cli.calibrate import calibrate_levers

    calibrate_levers(rig)


@app.command()
def standin(
    device: Annotated[
        str,
        typer.Argument(help="control_stand, brake_valve, locomotive, alerter, htd, gps, office."),
    ],
    rig: NeededRig,
    eot_id: EotId = 12345,
    scenario: Annotated[
        str | None, typer.Option(help="Where the office or the control stand starts from.")
    ] = None,
    column: Columns = None,
) -> None:
    """Run one stand-in as an outside device."""
    from screens.cli.devices import run_stand_in

    with columns_declared(column):
        run_stand_in(device, rig, eot_id, scenario)


@app.command()
def conformance(
    device: Annotated[str, typer.Argument(help="With no rig, its stand-in is checked.")],
    rig: RigOption = None,
    eot_id: EotId = 12345,
    employee: Annotated[str | None, typer.Option(help="One that the office knows.")] = None,
    operator: Annotated[
        bool, typer.Option("--operator", help="Ask for a hand, to move levers and cut power.")
    ] = False,
    only: Annotated[
        str | None, typer.Option(help="Try only these requirements, such as V17,C5.")
    ] = None,
    junit: Annotated[Path | None, typer.Option(help="Write the results as JUnit XML.")] = None,
    json: Json = False,
) -> None:
    """Check a device against the numbered requirements of the wire manual."""
    from screens.cli.conformance import check_conformance

    passed = check_conformance(device, rig, eot_id, employee, operator, only, junit, json)
    raise typer.Exit(0 if passed else 1)


eot, gps = typer.Typer(no_args_is_help=True), typer.Typer(no_args_is_help=True)
app.add_typer(eot, name="eot", help="End-of-train packets.")
app.add_typer(gps, name="gps", help="A GPS receiver's log.")


@eot.command("decode")
def eot_decode(
    source: Annotated[
        str, typer.Argument(metavar="HEX|FILE.wav", help="16 digits a packet, or audio.")
    ],
    json: Json = False,
) -> None:
    """Decode packets from either end, from hex or from a recording."""
    from screens.cli.decode import decode_eot

    raise typer.Exit(0 if decode_eot(source, json) else 1)


@gps.command("decode")
def gps_decode(
    file: Annotated[Path, typer.Argument(help="A receiver's log.")], json: Json = False
) -> None:
    """List the fixes in an NMEA log, as the onboard would read them."""
    from screens.cli.gps_log import decode_gps

    decode_gps(file, json)


importing = typer.Typer(no_args_is_help=True)
app.add_typer(importing, name="import", help="Make a territory from other data.")
Out = Annotated[Path, typer.Option(help="The territory file to write.")]


@importing.command()
def altrios(
    network: Annotated[Path, typer.Argument(help="The network's file.")],
    out: Out,
    route: Annotated[
        Path | None, typer.Option(help="A CSV of link_idx; the longest straight run if absent.")
    ] = None,
    json: Json = False,
    column: Columns = None,
) -> None:
    """From an ALTRIOS network."""
    from screens.cli.importing import import_network

    with columns_declared(column):
        import_network(network, route, out, json)


@importing.command()
def chart(
    chart: Annotated[Path, typer.Argument(help="The chart's file.")],
    out: Out,
    json: Json = False,
    column: Columns = None,
) -> None:
    """From a track chart, in CSV or a workbook."""
    from screens.cli.importing import import_chart

    with columns_declared(column):
        import_chart(chart, out, json)


def _interrupt(number: int, frame: FrameType | None) -> None:
    handler = signal.getsignal(signal.SIGINT)  # asyncio's, while it runs
    (handler if callable(handler) else signal.default_int_handler)(number, frame)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our arrays are too small to share out
    for name in ("SIGTERM", "SIGHUP"):  # end as Ctrl-C does, with every file closed
        if hasattr(signal, name) and signal.getsignal(getattr(signal, name)) != signal.SIG_IGN:
            signal.signal(getattr(signal, name), _interrupt)
    try:
        with tables_reported():
            app()
    except BadInput as error:
        print(f"headend: {error}", file=sys.stderr)
        sys.exit(2)
