"""A line for each open cab."""

from pathlib import Path

from rich.text import Text
from textual.widgets import DataTable

from hil.training.messages import Status
from screens.elapsed import elapsed

_HEADINGS = ("Trainee", "State", "Time", "MP", "mph", "Limit", "Score", "Missed", "Lesson")


class Roster(DataTable[Text]):
    def on_mount(self) -> None:
        self.cursor_type = "row"
        for heading in _HEADINGS:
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
            for heading, cell in zip(_HEADINGS, _cells(status), strict=True):
                self.update_cell(str(cab), heading, cell, update_width=True)


def _cells(status: Status) -> list[Text]:
    cells = (
        status.trainee or "(no name)",
        status.state,
        elapsed(status.t_s),
        f"{status.milepost:.2f}",
        f"{status.speed_mph:.0f}",
        "" if status.limit_mph is None else f"{status.limit_mph:g}",
        status.score,
        status.missed_cycles,
        status.title,
    )
    return [Text(str(each)) for each in cells]
