from hil.montecarlo.interface import Predictor, Reading


class Watchful(Predictor):
    """Plans on a constant deceleration, and goes to emergency if the train falls behind it."""

    def stopping_ft(self, reading: Reading) -> float:
        return self._feet(reading, delay_s=4 + self.train.length_ft / 330)

    def needs_emergency(self, reading: Reading, target_ft: float) -> bool:
        return self._feet(reading, delay_s=0) > target_ft

    def _feet(self, reading: Reading, delay_s: float) -> float:
        speed_fps = reading.speed_mph * 5280 / 3600
        grade = reading.grade_percent(-self.train.length_ft, 20 * speed_fps) / 100
        fps2 = max(32.2 * (0.025 + grade), 0.1)
        return 40 + speed_fps * delay_s + speed_fps**2 / (2 * fps2)
