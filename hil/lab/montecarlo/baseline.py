"""The plain predictor to compare with: a delay, then the worst constant deceleration."""

from hil.lab.montecarlo.interface import Predictor, Reading

# The braking ratio is the least that any car has. The rest were searched for the fewest early
# stops with no overrun, in 3,000 runs of the standard matrix with seed 2.
WORST_RATIO, WORST_FRICTION, EMPTY_SHARE = 0.065, 0.367, 0.6
DELAY_S, DELAY_FT_PER_S = 2.76, 338.0
LEAST_FPS2 = 0.036


class Baseline(Predictor):
    def stopping_ft(self, reading: Reading) -> float:
        train, speed_fps = self.train, reading.speed_mph * 5280 / 3600
        shoe_tons = sum(
            each.loaded_tons * (EMPTY_SHARE if each.tons < 0.4 * each.loaded_tons else 1.0)
            for each in train.vehicles
            if each.operative
        )
        dynamic_tons = max(0.0, -reading.effort_klb) / 2
        places_ft = (0.0, 10 * speed_fps, 30 * speed_fps, 60 * speed_fps)
        grade = min(reading.grade_percent(each - train.length_ft, each) for each in places_ft) / 100
        braking = (WORST_RATIO * WORST_FRICTION * shoe_tons + dynamic_tons) / train.tons
        delay_s = DELAY_S + train.length_ft / DELAY_FT_PER_S
        return speed_fps * delay_s + speed_fps**2 / 2 / max(32.2 * (braking + grade), LEAST_FPS2)
