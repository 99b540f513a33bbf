"""What the examiner remembers of the brake pipe: the present application, and one unasked for."""

from hil.examiner.sample import SAMPLE_EVERY_S, Sample

# Ours. The first of each pair is enough to act on, and the second is too plain to overlook.
_FLOW_UP_CFM = 8.0, 30.0
_REAR_DOWN_PSI = 3.0, 7.0
_SETTLES_S = 30.0  # after a release, the rear may still be falling


class PipeMemory:
    def __init__(self, first: Sample) -> None:
        self.bailed_s = 0.0  # in this application
        self.at_bail: Sample | None = None
        self.at_sign: Sample | None = None  # of brakes that are applying from elsewhere
        self.at_plain_sign: Sample | None = None
        self.stopped_for_it = False  # until the release
        self._best_rear_psi, self._applied_s = 0.0, first.t_s - _SETTLES_S

    def forget_the_rear(self) -> None:
        self._best_rear_psi = 0.0

    def remember(self, before: Sample, now: Sample, usual_flow_cfm: float) -> None:
        if now.released:
            self.bailed_s = 0.0
        else:
            self._applied_s = now.t_s
            if now.bail:
                self.bailed_s, self.at_bail = self.bailed_s + SAMPLE_EVERY_S, now
        turned = now.regulating_psi != before.regulating_psi or now.cut_out_valve == "out"
        if turned or now.forced:
            self._applied_s = now.t_s
        if now.moving or now.released:
            self.stopped_for_it = False
        if not now.moving:
            self.stopped_for_it |= self.at_sign is not None
            self.at_sign = self.at_plain_sign = None
        settled = now.t_s - self._applied_s >= _SETTLES_S
        self._best_rear_psi = max(self._best_rear_psi, now.eot_psi or 0.0) * settled
        if settled and now.moving:
            self._watch(now, now.flow_cfm - usual_flow_cfm)

    def _watch(self, now: Sample, flow_up_cfm: float) -> None:
        down_psi = 0.0 if now.eot_psi is None else self._best_rear_psi - now.eot_psi
        sign, plain = (
            flow_up_cfm > cfm or down_psi > psi
            for cfm, psi in zip(_FLOW_UP_CFM, _REAR_DOWN_PSI, strict=True)
        )
        self.at_sign = (self.at_sign or now) if sign else None
        self.at_plain_sign = (self.at_plain_sign or now) if plain else None
