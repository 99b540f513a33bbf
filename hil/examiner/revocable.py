"""Which findings are errors for which a certificate is revoked (49 CFR 240.117(e))."""

from hil.examiner.examiner import Finding

STOP_SIGNAL = "passing a signal that requires a stop"
OVERSPEED = "running 10 mph or more over the limit"
BRAKE_TEST = "omitting a required brake test"
MAIN_TRACK = "occupying main track without authority"
TAMPERING = "tampering with a safety device"

_ERRORS = {
    "passed_a_stop_signal": STOP_SIGNAL,
    "ten_mph_over": OVERSPEED,
    "test_not_made": BRAKE_TEST,
    "untested_after_changing_ends": BRAKE_TEST,
    "occupied_main_without_authority": MAIN_TRACK,
    "ptc_cut_out_while_sound": TAMPERING,
    "overspeed_control_cut_out": TAMPERING,
}


def revocable(finding: Finding) -> str | None:
    """The error in words, or None if the finding is not one of them."""
    return _ERRORS.get(finding.check)
