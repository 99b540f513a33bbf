"""Loads the numba kernels before they are needed, showing progress if they must be compiled."""

from screens.cli.output import progress


def warm_up() -> None:
    with progress() as bar:
        task = bar.add_task("Loading", total=3)
        from hil.files.consists.consist import unit_train
        from hil.files.consists.report import consist_report
        from hil.train.conditions import Conditions
        from hil.train.train import Train
        from onboard.ptc.braking.layout import Sensed
        from onboard.ptc.braking.predictor import Predictor
        from onboard.track.profile import Profile

        consist, level = unit_train(1), Profile.of()
        bar.update(task, description="Compiling the train (slow only the first time)")
        Train(consist, Conditions(), level)
        bar.update(task, advance=1, description="Compiling the brake estimator")
        predictor = Predictor(consist_report(consist).blocks, "freight", level)
        predictor.observe(0.0, Sensed(), 1)
        bar.update(task, advance=1, description="Compiling the braking predictor")
        predictor.path()
