"""The words of each call, and of its usual answer. All are invented."""

from hil.files.scenario.calls import Call

CALLED: dict[Call, str] = {
    "emergency": "Emergency, emergency, emergency. In emergency at MP {mp}.",
    "enforcement": "{particulars} Head end at MP {mp}, rear at MP {rear_mp}. May we move?",
    "ptc_failure": "We have lost PTC at MP {mp}. {particulars}",
    "wrong_position": "PTC has our position wrong. We are at MP {mp}. {particulars}",
    "signal_dropped": "A signal dropped to stop ahead of us near MP {mp}. {particulars}",
    "separation": "Our train has parted, with the head end at MP {mp}. {particulars}",
    "stall": "We have stalled at MP {mp}.",
    "brake_cut_out": "At MP {mp}, we have an air brake cut out. {particulars}",
    "stop_signal": "At MP {mp}. May we pass the stop signal?",
    "cut_out": "At MP {mp}. May we cut out PTC?",
    "enter_main": "At MP {mp}. May we enter the main?",
    "reverse_move": "At MP {mp}. May we make a reverse move?",
    "work_zone": "At MP {mp}. May we enter your limits?",
    "red_flag": "At MP {mp}. May we pass your red flag?",
    "ready_to_copy": "At MP {mp}, ready to copy.",
    "stand_by": "Stand by. We will stop to copy.",
    "say_again": "Say again.",
    "repeat": "{particulars}",
    "repeat_wrongly": "{particulars}",
    "acknowledge": "Complete at {particulars}.",
}
GRANTED: dict[Call, str] = {
    "emergency": "Emergency understood. I will hold other trains clear. Inspect your train.",
    "enforcement": "I have your enforcement. You have permission to move.",
    "ptc_failure": "I have your PTC as failed. Call me before you cut it out.",
    "wrong_position": "I have PTC's position as wrong. The more restrictive governs.",
    "signal_dropped": "I have the dropped signal, and will tell the chief.",
    "separation": "I have your separation, and will pass the report to the road foreman.",
    "stall": "I have your stall, and will pass the report to the road foreman.",
    "brake_cut_out": "I have the cut-out brake, and will tell the repair track.",
    "stop_signal": "You have permission to pass {place} at stop, at restricted speed.",
    "cut_out": "You have permission to cut out PTC.",
    "enter_main": "You have permission to enter the main at switch {place}.",
    "reverse_move": "You have permission for the reverse move.",
    "work_zone": "We are in the clear. You may proceed through {place}{speed}.",
    "red_flag": "You may pass my red flag {place}.",
}
