"""A line for each open cab."""

from pathlib import Path

from rich.text import Text
from textual.widgets import DataTable

from hil.training.messages import Status
from screens.elapsed import elapsed

COLUMNS = {
    "Trainee": "the name given at signing in",
    "State": "×1 is real time, ×2 twice as fast; waiting: a lost or closed browser",
    "Time": "the run's own, in minutes and seconds",
    "MP": "the milepost of the head end",
    "Line": "its place on the whole territory, lowest milepost at the left",
    "mph": "the train's true speed",
    "Limit": "the speed that PTC holds it to; blank if PTC has none",
    "Score": "100, less the findings so far",
    "Lag": "cycles that began late: the computer's fault, not the trainee's",
    "Lesson": "its title",
}
_LINE_CELLS = 12


class Roster(DataTable[Text]):
    def on_mount(self) -> None:
        self.cursor_type = "row"
        for heading in COLUMNS:
            self.add_column(heading, key=heading)

    @property
    def chosen(self) -> Path | None:
        return Path(str(self.ordered_rows[self.cursor_row].key.value)) if self.row_count else None

    def show(self, cabs: dict[Path, Status]) -> None:
        for key in [each for each in self.rows if Path(str(each.value)) not in cabs]:
            self.remove_row(key)
        for cab, status in cabs.items():
            if str(cab) not in self.rows:
                self.add_row(*_cells(status), key=str(cab))
            for heading, cell in zip(COLUMNS, _cells(status), strict=True):
                self.update_cell(str(cab), heading, cell, update_width=True)


def _place(status: Status) -> str:
    if (line := status.line) is None:
        return ""
    share = (status.milepost - line.from_mp) / (line.to_mp - line.from_mp)
    before = min(max(int(share * _LINE_CELLS), 0), _LINE_CELLS - 1)
    return ("─" * before + ("▶" if status.ahead > 0 else "◀")).ljust(_LINE_CELLS, "─")


def _cells(status: Status) -> list[Text]:
    cells = (
        status.trainee or "(no name)",
        status.state,
        elapsed(status.t_s),
        f"{status.milepost:.2f}",
        _place(status),
        f"{status.speed_mph:.0f}",
        "" if status.limit_mph is None else f"{status.limit_mph:g}",
        status.score,
        status.missed_cycles,
        status.title,
    )
    return [Text(str(each)) for each in cells]
