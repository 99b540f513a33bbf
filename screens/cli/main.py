"""The `headend` command. Each command imports what it needs, so that help comes quickly."""

import os
import sys
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from hal.files.bad_input import BadInput
from screens.cli.records import Records

app = typer.Typer(
    help="A North American locomotive cab in software. An emulator: never for use on a real train.",
    no_args_is_help=True,
    add_completion=False,
    pretty_exceptions_enable=False,
    rich_markup_mode=None,
)

Json = Annotated[bool, typer.Option("--json", help="Print one JSON object and nothing else.")]
RigFile = Annotated[Path | None, typer.Option(help="A rig file: the real links and devices.")]
Record = Annotated[Path | None, typer.Option(help="Keep a recording in this MCAP file.")]
CanLog = Annotated[
    Path | None, typer.Option(help="Log the CAN frames: .log (candump), .asc, .blf, .csv or .trc.")
]
NeededRig = Annotated[Path, typer.Option(help="The rig file.")]
EotId = Annotated[int, typer.Option(min=1, max=99_999, help="The end-of-train device's number.")]
SCENARIO_HELP = "A scenario file, or the name of a built-in."


class Brake(StrEnum):
    SERVICE = "service"
    EMERGENCY = "emergency"


@app.command()
def cab(
    scenario: Annotated[str | None, typer.Argument(help=SCENARIO_HELP)] = None,
    rig: RigFile = None,
    record: Record = None,
    can_log: CanLog = None,
    drive: Annotated[
        bool,
        typer.Option("--drive", help="Keep the scenario's engineer and steps off the controls."),
    ] = False,
) -> None:
    """Open the cab, in real time. With no scenario, offer the built-in ones."""
    from screens.cli.cab import open_cab

    open_cab(scenario, rig, drive, Records(record, can_log))


@app.command()
def run(
    scenario: Annotated[str, typer.Argument(help=SCENARIO_HELP)],
    json: Json = False,
    trace: Annotated[Path | None, typer.Option(help="Write the trace to this CSV file.")] = None,
    trace_every: Annotated[
        float, typer.Option(help="Seconds between rows, in steps of 0.05.")
    ] = 0.1,
    rig: RigFile = None,
    record: Record = None,
    can_log: CanLog = None,
    real_time: Annotated[
        bool, typer.Option("--real-time", help="Use real links and the wall clock.")
    ] = False,
) -> None:
    """Run a scenario with no display, and check what it expects."""
    from screens.cli.run import run_scenario

    records = Records(record, can_log, trace, trace_every)
    raise typer.Exit(0 if run_scenario(scenario, json, records, rig, real_time) else 1)


@app.command()
def stop(
    consist: Annotated[str, typer.Option(help="A consist file, or the name of a built-in.")],
    speed: Annotated[float, typer.Option(help="In mph.")],
    grade: Annotated[float, typer.Option(help="In percent; downhill is negative.")] = 0.0,
    brake: Brake = Brake.SERVICE,
    seed: Annotated[int, typer.Option(min=0, help="Draws each car's braking ratio.")] = 1,
    json: Json = False,
) -> None:
    """Make one stop, and draw it."""
    from screens.cli.stop import show_stop

    show_stop(consist, speed, grade, brake == Brake.EMERGENCY, seed, json)


@app.command()
def montecarlo(
    matrix: Annotated[
        str, typer.Argument(help="A matrix file, or the name of a built-in.")
    ] = "standard",
    runs: Annotated[int, typer.Option(min=1, max=10_000_000)] = 2000,
    seed: Annotated[int, typer.Option(min=0)] = 1,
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
def check(
    file: Annotated[
        str, typer.Argument(help="A consist, territory, scenario or rig; or a built-in.")
    ],
    json: Json = False,
) -> None:
    """Check a file, and summarise it."""
    from screens.cli.check import check_file

    check_file(file, json)


@app.command("list")
def list_(json: Json = False) -> None:
    """List the built-in scenarios, territories and consists."""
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
    from screens.cli.bench import show_benchmarks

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
def standin(
    device: Annotated[
        str,
        typer.Argument(help="control_stand, brake_valve, locomotive, alerter, htd, gps, office"),
    ],
    rig: NeededRig,
    eot_id: EotId = 12345,
    scenario: Annotated[
        str | None, typer.Option(help="Where the office or the control stand starts from.")
    ] = None,
) -> None:
    """Run one stand-in as an outside device."""
    from screens.cli.devices import run_stand_in

    run_stand_in(device, rig, eot_id, scenario)


@app.command()
def conformance(
    device: str, rig: RigFile = None, eot_id: EotId = 12345, json: Json = False
) -> None:
    """Check a brake_valve, alerter or htd against the wire specification."""
    from screens.cli.devices import check_conformance

    raise typer.Exit(0 if check_conformance(device, rig, eot_id, json) else 1)


eot, gps = typer.Typer(no_args_is_help=True), typer.Typer(no_args_is_help=True)
app.add_typer(eot, name="eot", help="End-of-train packets.")
app.add_typer(gps, name="gps", help="A GPS receiver's log.")


@eot.command("decode")
def eot_decode(
    source: Annotated[str, typer.Argument(metavar="HEX|FILE.wav")], json: Json = False
) -> None:
    """Decode rear-to-front packets, from hex or from a recording."""
    from screens.cli.decode import decode_eot

    raise typer.Exit(0 if decode_eot(source, json) else 1)


@gps.command("decode")
def gps_decode(file: Path, json: Json = False) -> None:
    """List the fixes in an NMEA log, as the onboard would read them."""
    from screens.cli.decode import decode_gps

    decode_gps(file, json)


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our arrays are too small to share out
    try:
        app()
    except BadInput as error:
        print(f"headend: {error}", file=sys.stderr)
        sys.exit(2)
