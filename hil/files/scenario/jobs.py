"""What the engineer can ask of the ground crew, by name."""

from typing import Literal, NamedTuple

TestName = Literal[
    "air_flow", "leakage", "class_1", "class_1a", "class_2", "class_3", "transfer", "helper",
    "retest", "running", "locomotive_consist", "locomotive_standing", "locomotive_running",
    "end_of_train",
]  # fmt: skip
ChoreName = Literal[
    "apply_hand_brakes", "release_hand_brakes", "set_retainers", "restore_retainers",
    "inspect", "repair", "leave_train", "cancel",
]  # fmt: skip
SwitchingName = Literal[
    "set_out", "pick_up", "shove", "double", "recouple", "line_switch", "move_eot",
]  # fmt: skip
Job = Literal[TestName, ChoreName, SwitchingName]


class BrakeTest(NamedTuple):
    title: str
    rule: str


TESTS: dict[TestName, BrakeTest] = {
    "class_1": BrakeTest("Class I brake test", "CSX 5203"),
    "class_1a": BrakeTest("Class IA brake test", "CSX 5208"),
    "class_2": BrakeTest("Class II brake test", "CSX 5204"),
    "class_3": BrakeTest("Class III brake test", "CSX 5205"),
    "air_flow": BrakeTest("Air flow test", "CSX 5202"),
    "leakage": BrakeTest("Leakage test", "CSX 5202"),
    "transfer": BrakeTest("Transfer train brake test", "CSX 5206"),
    "helper": BrakeTest("Helper service brake test", "CSX 5207"),
    "retest": BrakeTest("Brake retest", "CSX 5211"),
    "running": BrakeTest("Running brake test", "CSX 5210"),
    "locomotive_consist": BrakeTest("Locomotive consist brake test", "CSX 5151"),
    "locomotive_standing": BrakeTest("Standing locomotive brake test", "CSX 5152"),
    "locomotive_running": BrakeTest("Running locomotive brake test", "CSX 5153"),
    "end_of_train": BrakeTest("End-of-train emergency test", "CSX 5852"),
}
RUNNING_TESTS: tuple[TestName, ...] = ("running", "locomotive_running")

CHORES: dict[ChoreName, str] = {
    "apply_hand_brakes": "Apply hand brakes",
    "release_hand_brakes": "Release the hand brakes",
    "set_retainers": "Set retainers to high pressure",
    "restore_retainers": "Set retainers to exhaust",
    "inspect": "Inspect the train",
    "repair": "Repair what was found",
    "leave_train": "Leave the train unattended",
    "cancel": "Cancel the job in hand",
}

SWITCHING: dict[SwitchingName, str] = {
    "set_out": "Set out cars",
    "pick_up": "Pick up cars",
    "shove": "Shove the train back",
    "double": "Double the hill",
    "recouple": "Put the train back together",
    "line_switch": "Line the hand switch ahead",
    "move_eot": "Move the end-of-train device",
}
