"""The conductor's work order, as the engineer reads it."""

from hil.files.scenario.work import Work
from hil.railroad.work_places import placed
from hil.run.world import World


def undone(world: World) -> list[Work]:
    return [world.scenario.file.work[item] for item in world.ground_crew.switcher.undone]


def item_words(work: Work) -> str:
    cars = f"{work.cars} car{'s' * (work.cars != 1)}"
    track = f" on the {work.track} track" if work.track else ""
    if work.pick_up:
        return f"Pick up {f'{cars} of ' if work.cars else ''}cut {work.pick_up}"
    if work.shove_to_mp is not None:
        return f"Shove back until the rear is at MP {work.shove_to_mp:g}{track}"
    if work.double_to_mp is not None:
        return f"Double {cars if work.cars else 'the hill'} to MP {work.double_to_mp:g}{track}"
    if (ends := work.first_and_last) is None:
        return f"Set out the bad-order cars{track}"
    first, last = ends
    return f"Set out {f'car {first}' if first == last else f'cars {first} to {last}'}{track}"


def _where(work: Work) -> str:
    if work.stop_at_mp is not None:
        return f"Stop at MP {work.stop_at_mp:.2f}."
    if work.set_out == "bad_order" and not work.track:
        return "Stop short of a switch that you can back into."
    return "Ask for it where you stand."


def work_order(world: World) -> str:
    """Blank if there is none."""
    scenario = world.scenario
    order = placed(scenario.file, world.railroad.database, scenario.reported_consist.length_ft)
    lines = []
    for number, work in enumerate(order, 1):
        to_do = number - 1 in world.ground_crew.switcher.undone
        lines.append(f"  {number}. {item_words(work)}{f'. {_where(work)}' if to_do else ': done.'}")
    return (
        "\n".join(["Work order (stop the head end there, and ask for the job with t):", *lines])
        if lines
        else ""
    )
