"""Gives the crew what a crew has, and no more of the world than that."""

from functools import partial

from hil.crew.cab.conductor import Conductor
from hil.crew.cab.crew import Crew
from hil.crew.cab.engineer import Engineer
from hil.crew.cab.paperwork import Orders, Paperwork
from hil.crew.cab.radio_work import RadioWork
from hil.crew.ground.extra_hand_brakes import ExtraHandBrakes
from hil.files.consists.consist import Consist
from hil.files.consists.switched import THE_TRAIN
from hil.files.scenario.loading import Scenario
from hil.railroad.work_places import placed
from hil.run.buttons import Buttons
from hil.run.handover import starting_track
from hil.run.world import World
from hil.train import ground_work


def crew_of(world: World, buttons: Buttons, radio: RadioWork) -> Crew:
    file, engineer = world.scenario.file, None
    if file.engineer == "auto":
        window = partial(world.lookout.scene, rails=False)
        engineer = Engineer(
            world.stand, buttons, window, _paperwork(world), radio, _conductor(world)
        )
    return Crew(file, buttons, radio, engineer)


def _paperwork(world: World) -> Paperwork:
    scenario, railroad = world.scenario, world.railroad
    return Paperwork(
        railroad.database,
        scenario.reported_consist,
        scenario.rules,
        scenario.file.start,
        starting_track(scenario, railroad.database),
        lambda: Orders(tuple(railroad.bulletins.values()), railroad.authority),
        frozenset(step.ask for step in scenario.file.step if step.ask),
        placed(scenario.file, railroad.database, scenario.reported_consist.length_ft),
        _car_lists(scenario),
    )


def _car_lists(scenario: Scenario) -> dict[str, Consist]:
    """Papers that are wrong stay wrong, unless the conductor can count that they are."""
    reported = scenario.reported_consist
    counts_right = len(reported.vehicles) == len(scenario.consist.vehicles)
    return scenario.consists | ({THE_TRAIN: reported} if counts_right else {})


def _conductor(world: World) -> Conductor:
    train, ground_crew = world.train, world.ground_crew

    def set_hand_brakes(on: bool) -> None:
        ground_work.set_hand_brakes(train, len(train.consist.vehicles) * on)
        world.log.add("ground", f"Hand brakes {'applied' if on else 'released'}")

    return Conductor(
        set_hand_brakes,
        partial(ground_work.set_hand_brakes, train),
        ground_crew.ask,
        lambda: ground_crew.job,
        ExtraHandBrakes(train).hold,
        lambda: ground_crew.site.equipment_mph,
    )
