"""What is sounding in a run: the true train, and the onboard's alerts."""

from collections import deque
from math import exp, inf

from hil.run.world import World
from hil.training.trainee_run import TraineeRun
from screens.sound.cab_causes import Alerts, audible, of_the_air, of_the_locomotive
from screens.sound.voices import Sounding

# Ours. Slack is heard when the greatest draft or buff force rises this much, this quickly.
JOLT_KLB, JOLT_WITHIN_S = 15.0, 0.1
LOUDEST_KLB = 250.0
_DIES_AWAY_S = 0.12
LOUDEST_MPH, _GENTLEST, _RINGS_S = 6.0, 0.4, 0.6  # of a coupling


class Slack:
    def __init__(self) -> None:
        self._past: deque[tuple[float, float, float]] = deque(maxlen=8)
        self._level, self._struck_s = 0.0, 0.0

    def hear(self, now_s: float, draft_klb: float, buff_klb: float) -> float:
        """As loud as the force, and then dying away."""
        since_s = now_s - self._struck_s
        level = self._level * exp(-since_s / _DIES_AWAY_S) if since_s >= 0 else 0.0
        for then_s, *then_klb in self._past:
            if 0 < now_s - then_s <= JOLT_WITHIN_S + 1e-6:
                for klb, was_klb in zip((draft_klb, buff_klb), then_klb, strict=True):
                    if klb - was_klb >= JOLT_KLB:
                        level = max(level, min(klb / LOUDEST_KLB, 1.0))
        self._past.append((now_s, draft_klb, buff_klb))
        self._level, self._struck_s = level, now_s
        return level


class Coupling:
    def __init__(self) -> None:
        self._world: World | None = None
        self._mph, self._struck_s = 0.0, -inf

    def hear(self, world: World) -> float:
        """Louder with speed. A run that is gone back to, or taken up again, has no new one."""
        mph = world.yard.coupling_mph
        if world is not self._world:
            self._struck_s = -inf
        elif mph != self._mph:
            self._struck_s = world.now_s
        self._world, self._mph = world, mph
        ringing = world.now_s - self._struck_s < _RINGS_S
        return ringing * min(_GENTLEST + (1 - _GENTLEST) * mph / LOUDEST_MPH, 1.0)


class Ear:
    def __init__(self) -> None:
        self._alerts, self._slack, self._coupling = Alerts(), Slack(), Coupling()

    def hear(self, world: World) -> Sounding:
        gauges, traction = world.train.gauges, world.plant.traction
        venting = gauges.venting or world.train.drive.vent
        return audible(
            {
                **of_the_locomotive(traction.horn, traction.bell, traction.throttle),
                **of_the_air(gauges.exhausting, venting, gauges.bp_psi),
                **({} if world.onboard_dead else self._alerts.hear(world.view(), world.now_s)),
                "slack": self._slack.hear(world.now_s, gauges.max_draft_klb, gauges.max_buff_klb),
                "coupling": self._coupling.hear(world),
            }
        )

    def hear_while_running(self, trainee_run: TraineeRun) -> Sounding:
        """Nothing sounds while time stands still."""
        run, paused = trainee_run.run, trainee_run.pacer.paused
        if paused or trainee_run.waiting or trainee_run.going_back or run.over:
            return {}
        with run.world.turn:
            return self.hear(run.world)
