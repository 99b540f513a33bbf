"""The jobs that it makes sense to ask of the ground crew at this moment, each with its words."""

from hil.files.scenario.jobs import CHORES, SWITCHING, TESTS, Job, TestName
from hil.run.world import World
from hil.training.work_order import item_words, undone

Offers = dict[str, str]

STANDING_JOBS: Offers = {
    **{str(name): words for name, words in CHORES.items()},
    **{name: f"{test.title} ({test.rule})" for name, test in TESTS.items()},
}


def switching_to_offer(world: World, test_due: TestName | None) -> Offers:
    """First a test that is due, and then what the work order has left, in its own words."""
    if job := world.ground_crew.job:
        return {"cancel": f"Cancel the job in hand: {job.replace('_', ' ')}"}
    offers: Offers = {test_due: f"{STANDING_JOBS[test_due]}, which is due"} if test_due else {}
    for work in undone(world):
        offers.setdefault(work.job, item_words(work))
    train, switches = world.train, world.scenario.territory.switch
    # Only a pipe that has dumped tells the crew that the train may have come apart.
    dumped = train.gauges.venting or train.pipework.separated or train.pipework.parted_hoses
    possible: dict[Job, bool] = {
        "recouple": bool(dumped),
        "set_out": train.consist.cars > 0,
        "pick_up": bool(world.yard.cuts),
        "double": train.consist.cars > 1,
        "line_switch": any(each.kind == "hand" for each in switches),
        "move_eot": not train.pipework.has_device,
    }
    for name, words in SWITCHING.items():
        if possible.get(name):
            offers.setdefault(name, words)
    return offers


def jobs_to_offer(world: World, test_due: TestName | None) -> Offers:
    switching = switching_to_offer(world, test_due)
    return switching if world.ground_crew.job else switching | STANDING_JOBS | switching
