"""What the examiner remembers of the way that the train has come, and of its stops on a grade."""

from hil.examiner.sample import Sample

COOLING_S = 600.0  # CP job aid 6.0


class RouteMemory:
    def __init__(self, first: Sample) -> None:
        self.last_track = first.track
        self.at_crest: Sample | None = None  # of the present descent, unless the run began on it
        self.at_grade_stop: Sample | None = None  # until the air is next applied under way
        self.at_emergency: Sample | None = None  # as the latest began
        self.at_hard_dynamic: Sample | None = None
        self.grade_emergencies = 0
        self.stopped_by_air = False
        self.on_retainers_s = self._stood_s = 0.0
        self._descending: bool | None = None

    def remember(self, before: Sample, now: Sample, descending: bool, hard_dynamic: bool) -> None:
        if now.track != before.track:
            self.last_track = before.track
        if hard_dynamic:
            self.at_hard_dynamic = now
        if before.moving and not now.moving:
            self.stopped_by_air = not now.released
        elif now.moving or before.released:
            self.stopped_by_air = False
        if now.emergency and not before.emergency:
            self.at_emergency = now
            self.grade_emergencies += now.moving
        self._remember_the_grade(before, now, descending)
        elapsed_s = now.t_s - before.t_s
        self._stood_s = 0.0 if now.moving else self._stood_s + elapsed_s
        if not now.retainers or self._stood_s >= COOLING_S - 30:
            self.on_retainers_s = 0.0
        elif now.moving:
            self.on_retainers_s += elapsed_s

    def _remember_the_grade(self, before: Sample, now: Sample, descending: bool) -> None:
        if not descending:
            self.at_crest = self.at_grade_stop = None
            self.grade_emergencies = 0
        elif not now.moving:
            self.at_grade_stop = now
        elif self._descending is False:
            self.at_crest = now
        elif before.released and not now.released:
            self.at_grade_stop = None
        self._descending = descending
