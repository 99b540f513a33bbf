"""The consist that the crew accepted, and any that the office has issued since (CSX PTC item 14).

Until the crew accepts the new one the train may be either, since the paper can run ahead of the
work or behind it.
"""

from firmware_bridge.office_messages import ConsistReport
from onboard.ptc.train_data import TrainData


class Consists:
    def __init__(self, accepted_already: bool = False) -> None:
        """If the last crew accepted it, the first that the office sends needs no review."""
        self.accepted: TrainData | None = None
        self.issued: TrainData | None = None
        self.possible: tuple[TrainData, ...] = ()
        self.version: int | None = None  # of the office's newest
        self._takes_the_first = accepted_already
        self._first_version: int | None = None

    def forget(self) -> None:
        """At a log-off. It is still known whether the train has been switched."""
        self.accepted = self.issued = self.version = None
        self.possible, self._takes_the_first = (), False

    @property
    def newest(self) -> TrainData | None:
        return self.issued or self.accepted

    def hear(self, report: ConsistReport | None) -> None:
        if report is None or report.version == self.version:
            return
        if self._first_version is None:
            self._first_version = report.version
        self.version = report.version
        self.issued = TrainData.of(report, switched=report.version != self._first_version)
        if self.accepted:
            self.possible = self.accepted, self.issued
        elif self._takes_the_first:
            self.accept(self.issued, report.version)

    def accept(self, train: TrainData, version: int | None) -> None:
        """`version` is the one that the crew was shown. A newer one has still to be reviewed."""
        if version == self.version:
            self.issued = None
        self.accepted, self.possible = train, (train, self.issued) if self.issued else (train,)
