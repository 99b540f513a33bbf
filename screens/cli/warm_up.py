"""Loads the numba kernels before they are needed, showing progress if they must be compiled."""

from screens.cli.output import progress


def warm_up() -> None:
    with progress() as bar:
        bar.add_task("Compiling the train (slow only the first time)", total=None)
        from hil.files.consists.consist import unit_train
        from hil.train.conditions import Conditions
        from hil.train.train import Train
        from onboard.track.profile import Profile

        Train(unit_train(1), Conditions(), Profile.of())
    warm_up_the_onboard()


def warm_up_the_onboard() -> None:
    with progress() as bar:
        bar.add_task("Compiling the braking predictor (slow only the first time)", total=None)
        from hil.files.consists.consist import unit_train
        from hil.files.consists.report import consist_report
        from onboard.ptc.braking.layout import Sensed
        from onboard.ptc.braking.predictor import Predictor
        from onboard.track.profile import Profile

        predictor = Predictor(consist_report(unit_train(1)).blocks, "freight", Profile.of())
        predictor.observe(0.0, Sensed(), 1)
        predictor.path()
