"""A run in which the conductor switches, and a plain engineer who does as he is called."""

from math import sqrt

from hil.files.scenario.loading import checked_step, scenario_from
from hil.railroad.switching_calls import CAR_FT, SWITCHING_CALL, heard
from hil.run.run import virtual_run
from onboard.units import FPS_PER_MPH

SHORT = "kind,count,tons,length_ft\nsd40,1,190,69\nboxcar,6,80,50\n"
WAYS = {"ahead": 1, "stretch": 1, "back": -1, "slack": -1}
HELD = {"throttle": 0, "independent": 1}


class Switching:
    def __init__(self, folder, milepost, *work, consist=SHORT, start=None, observers=(), **keys):
        if "\n" in consist:
            (folder / "train.csv").write_text(consist)
            consist = "train.csv"
        start = {"milepost": milepost, "ptc": "cut_out", "set": {"independent": 1}} | (start or {})
        keys = {"territory": "industry", "duration_s": 90_000, "work": list(work)} | keys
        keys |= {"format": 1, "consist": consist, "start": start}
        self.run = virtual_run(scenario_from(keys, folder), *observers)
        self.call, self.called_at_ft, self._heard = None, 0.0, 0
        self._last_set = None

    @property
    def world(self):
        return self.run.world

    @property
    def job(self):
        return self.world.ground_crew.job

    def do(self, **step):
        self.run.script.do(checked_step(step, self.world.scenario))

    def set(self, **controls):
        if controls != self._last_set:
            self.do(set=controls)
        self._last_set = controls

    def texts(self, *kinds):
        return [each.text for each in self.run.events if each.kind in kinds]

    def said(self, words):
        return any(words in each for each in self.texts("radio", "call"))

    def ask(self, job, until=None, most_s=9000):
        self.do(ask=job)
        return self.go_on(until, most_s)

    def go_on(self, until=None, most_s=9000):
        """Obeys until the job is over. Returns whether it is."""
        for _ in range(most_s):
            if not self.run.advance(1) or not self.job or (until and until()):
                break
            self.obey()
        self.run.advance(0.1)
        return not self.job

    def listen(self):
        train = self.world.train
        for event in self.run.events[self._heard :]:
            if event.kind == SWITCHING_CALL:
                self.call, self.called_at_ft = heard(event.text), train.head_mp * 5280
        self._heard = len(self.run.events)
        return self.call

    def obey(self):
        call = self.listen()
        if call is None:
            return
        if call.name in WAYS and self.world.plant.traction.pcs_open:
            self.set(automatic="release", **HELD)
        elif call.name in WAYS:
            self._move(call)
        elif call.name == "set_brakes":
            self.set(automatic=call.number, **HELD)
        elif call.name == "release":
            self.set(automatic="release", **HELD)
        elif call.name == "three_step":
            self.set(reverser="neutral", **HELD)
        else:
            self.set(**HELD)

    def _move(self, call):
        train, way = self.world.train, WAYS[call.name]
        mph, wanted = way * train.gauges.speed_mph, 0.5
        if call.cars:
            count_ft = call.cars * CAR_FT
            wanted = min(8, sqrt(0.25 * count_ft) / FPS_PER_MPH, 2 if call.joint else 8)
            wanted *= abs(train.head_mp * 5280 - self.called_at_ft) < count_ft / 2
        throttle = self.world.stand.controls.throttle
        if mph < 0.7 * wanted:
            throttle = min(throttle + (mph < 0.1 or throttle < 1 + wanted / 4), 8)
        elif mph > wanted:
            throttle = 0
        self.set(
            reverser="forward" if way > 0 else "reverse",
            throttle=throttle,
            independent=round(min(1, max(0, mph - wanted)), 1) if wanted else 1,
            bail=True,
        )
