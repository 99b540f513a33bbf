"""What the desk can do on the radio. Each choice is a step."""

import json
from collections.abc import Iterable

from rich.text import Text

from hil.training.messages import Status

GRANT, REFUSE = "answer = { grant = true }", "answer = { grant = false }"
GRANT_IN_WORDS, REFUSE_IN_WORDS = "grant", "refuse"  # these two ask for the words first
JOBS = "jobs"  # and this opens their menu
_SILENT = "ground_radio_silent"


def menu(status: Status) -> dict[str, str]:
    choices = {}
    if status.unanswered:
        choices = {
            GRANT: f"Grant: {status.unanswered[0]}",
            REFUSE: "Refuse it",
            GRANT_IN_WORDS: "Grant it, in your own words",
            REFUSE_IN_WORDS: "Refuse it, in your own words",
        }
    for party in "dispatcher", "foreman":
        if party in status.by_hand:
            choices[f'{party} = {{ answers = "when_safe" }}'] = f"Give the {party}'s part back"
        else:
            choices[f'{party} = {{ answers = "by_hand" }}'] = f"Take the {party}'s part"
    if status.jobs:
        choices[JOBS] = "Ask the ground crew for a job"
    if _SILENT in status.faults:
        choices[f'clear = "{_SILENT}"'] = "Let the conductor be heard again"
    else:
        choices[f'fault = {{ kind = "{_SILENT}" }}'] = "Silence the conductor's radio"
    return choices


def jobs(status: Status) -> dict[str, str]:
    return {f'ask = "{name}"': words for name, words in status.jobs.items()}


def heading(chosen: Status | None, cabs: Iterable[Status]) -> Text:
    parts = ["RADIO"]
    if chosen and chosen.by_hand:
        parts.append(f"you are the {' and the '.join(chosen.by_hand)}")
    if chosen and _SILENT in chosen.faults:
        parts.append("the conductor is silenced")
    if calling := [each.trainee or each.title for each in cabs if each.unanswered]:
        parts.append(f"CALLING: {', '.join(calling)}")
    return Text(" · ".join(parts))


def in_words(choice: str, words: str) -> str:
    grant, said = json.dumps(choice == GRANT_IN_WORDS), json.dumps(words, ensure_ascii=False)
    return f"answer = {{ grant = {grant}, words = {said} }}"
