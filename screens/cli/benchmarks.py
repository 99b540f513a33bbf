"""`headend bench`."""

from hil.lab.benchmarks import BENCHMARKS
from screens.cli.output import print_json, progress
from screens.cli.warm_up import warm_up


def show_benchmarks(as_json: bool) -> None:
    warm_up()
    figures: dict[str, float] = {}
    with progress() as bar:
        for benchmark in bar.track(BENCHMARKS, description="Timing"):
            figures |= {name: float(f"{value:.3g}") for name, value in benchmark().items()}
    if as_json:
        print_json(figures)
        return
    for name, value in figures.items():
        print(f"{name:<36}{value:>10,g}")
