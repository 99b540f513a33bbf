"""Initialisation against the office (CSX PTC items 6 to 9, 24 and 25)."""

from functools import partial

from onboard.ptc.dialog.editor import Editor
from onboard.ptc.dialog.page import Action, Page, Screen
from onboard.ptc.dialog.paperwork import consist_review, directive_lines
from onboard.ptc.states import Trigger
from onboard.ptc.system import Ptc

_REBOOT_SCREENS = ("INSTALLING SOFTWARE", "I-ETMS", "NO COMMUNICATION WITH THE TMC", "SELF TEST")
_TEST_REDUCTION_PSI = 15.0
_TEST_WITHIN_S = 45.0


class Initialisation:
    """Each method is a screen, in the order that the crew meets them."""

    def __init__(self, ptc: Ptc, employee: str) -> None:
        self._ptc, self._employee = ptc, employee

    def begin(self) -> Screen:
        self._ptc.log_off()
        self._ptc.fire(Trigger.INIT)
        return self._contact

    def _page(self, prompt: str, *lines: str, **keys: Action) -> Page:
        labelled = {label.replace("_", " "): action for label, action in keys.items()}
        return Page(prompt, {**labelled, "CANCEL": self._cancel}, lines)

    def _cancel(self) -> None:
        self._ptc.log_off()
        self._ptc.fire(Trigger.CANCELLED)

    def _contact(self) -> Page | Screen:
        if (status := self._ptc.office.status) is None:
            return self._page("WAITING FOR THE BACK OFFICE")
        if status.outage:
            return self._page("SYSTEM OUTAGE: DO NOT INITIALIZE")
        if status.software_version > self._ptc.software_version:
            return partial(self._offer_software, status.software_version)
        return self._log_on

    def _offer_software(self, version: int) -> Page:
        stand = self._ptc.cab.stand
        released = stand.automatic in ("release", "running")
        lines = ["NEW SOFTWARE AVAILABLE"]
        keys: dict[str, Action] = {"NO": self._cancel}
        if stand.reverser == "neutral" and stand.throttle == 0 and released:
            keys = {"YES": lambda: partial(self._install, version, self._ptc.now_s), **keys}
        else:
            lines.append("FIRST SET REVERSER NEUTRAL, THROTTLE IDLE, AUTOMATIC BRAKE RELEASED")
        return Page("INSTALL NEW SOFTWARE NOW? BRAKE APPLICATION WILL OCCUR.", keys, tuple(lines))

    def _install(self, version: int, began_s: float) -> Page | None:
        done = (self._ptc.now_s - began_s) / self._ptc.rules.software_install_s
        if done < 1:
            screen = _REBOOT_SCREENS[int(done * len(_REBOOT_SCREENS))]
            return Page(screen, penalty="software installation")
        self._ptc.software_version = version
        self._cancel()
        return None

    def _log_on(self) -> Page:
        prompt = f"LOG ON AS EMPLOYEE {self._employee}?"
        return self._page(prompt, SUBMIT=self._submit, CHANGE=self._change_employee)

    def _change_employee(self) -> Screen:
        def done(digits: dict[str, int]) -> Screen:
            self._employee = "".join(map(str, digits.values()))
            return self._log_on

        digits = {f"DIGIT {place}:": int(digit) for place, digit in enumerate(self._employee, 1)}
        return Editor("EMPLOYEE ID", digits, dict.fromkeys(digits, (1, 0, 9)), done)

    def _submit(self) -> Screen:
        self._ptc.employee, self._ptc.office.log_on = self._employee, None
        self._ptc.office.report_now()
        return self._choose_train

    def _choose_train(self) -> Page:
        answer = self._ptc.office.log_on
        if answer is None or answer.employee != self._employee:
            return self._page("WAITING FOR THE BACK OFFICE")
        if not answer.accepted:
            return self._page("LOG ON REFUSED", RETRY=lambda: self._log_on)
        keys: dict[str, Action] = {
            each: partial(self._take_train, each) for each in answer.train_ids
        }
        return Page("SELECT TRAIN ID", {**keys, "CANCEL": self._cancel})

    def _take_train(self, train_id: str) -> Screen:
        self._ptc.train_id = train_id
        self._ptc.office.report_now()
        return self._consist

    def _consist(self) -> Page | Screen | None:
        if (report := self._ptc.office.consist) is None:
            return self._page("WAITING FOR THE CONSIST")
        prompt = f"VERIFY CONSIST OF {report.train_id}"
        return consist_review(self._ptc, prompt, lambda: self._directives, self._cancel)

    def _directives(self) -> Page:
        if not self._ptc.in_sync:
            return self._page("WAITING FOR BULLETINS AND TRACK DATA")
        prompt = "COMPARE RESTRICTIONS AND AUTHORITIES WITH THE PAPER COPY"
        return self._page(prompt, *directive_lines(self._ptc), ACCEPT=lambda: self._departure_test)

    def _departure_test(self) -> Page | None:
        ptc = self._ptc
        if not ptc.departure_test_due:
            ptc.fire(Trigger.INITIALISED)
            return None
        if ptc.cab.air.bp_psi < ptc.rules.departure_test_psi:
            return self._page(
                f"DEPARTURE TEST NEEDS {ptc.rules.departure_test_psi:g} PSI BRAKE PIPE"
            )
        return self._page("DEPARTURE TEST REQUIRED", DEPART_TEST=lambda: self._audible_test)

    def _audible_test(self) -> Page:
        ptc = self._ptc
        keys: dict[str, Action] = {
            "YES": lambda: partial(self._brake_test, ptc.now_s, ptc.cab.air.bp_psi),
            "NO": partial(self._fail, "audible alert test failed"),
        }
        return Page("IS THE AUDIBLE ALERT SOUNDING?", keys, audible=True)

    def _brake_test(self, began_s: float, began_psi: float) -> Page | Screen | None:
        ptc = self._ptc
        if ptc.cab.air.penalty and ptc.cab.air.bp_psi <= began_psi - _TEST_REDUCTION_PSI:
            ptc.departure_test_due = False
            ptc.log.add("ptc_departure_test", "Departure test passed")
            return self._departure_test
        if ptc.now_s - began_s > _TEST_WITHIN_S:
            self._fail("departure test failed")
            return None
        return Page("TESTING THE PENALTY BRAKE", penalty="departure test")

    def _fail(self, reason: str) -> None:
        self._ptc.log_off()
        self._ptc.fire(Trigger.FAULT, reason)
