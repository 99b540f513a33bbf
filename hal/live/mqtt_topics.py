"""Gives each kind of process its ends of the topics that an office or a view uses."""

import secrets

from hal.live.mqtt import MqttClient
from hal.live.office_ports import OfficeEnd, TrainEnd
from hal.live.view_ports import OnboardOnTheBus, ViewsIn, ViewsOut
from hal.mqtt_link import MqttLink
from hal.ports import CanPort, Device, End, StreamPort

Streams = dict[tuple[Device, End], StreamPort]


class Topics:
    """Take every end that is wanted, and then open the client."""

    def __init__(self, link: MqttLink) -> None:
        self.client, self.locomotive = MqttClient(link), link.locomotive
        self.key = link.key.encode() if link.key else secrets.token_bytes(32)

    def for_the_onboard(self, with_office: bool, apart: bool) -> Streams:
        """One that is `apart` from its train must notice if the train's side runs an office too."""
        train = TrainEnd(self.client, self.key, self.locomotive)
        if not with_office:
            return {("office", "onboard"): train}
        office = self.for_an_office()
        office.is_our_train, train.only_office = train.has_session, None if apart else office
        return {("office", "onboard"): train, ("office", "device"): office}

    def for_an_office(self) -> OfficeEnd:
        return OfficeEnd(self.client, self.key, self.locomotive)

    def for_showing_views(self) -> StreamPort:
        return ViewsOut(self.client, self.locomotive)

    def for_the_train_s_side(
        self, sessions: CanPort, with_office: bool
    ) -> tuple[StreamPort, dict[Device, StreamPort]]:
        """The views of the onboard whose `sessions` are heard on the bus, and its office's end."""
        onboard = OnboardOnTheBus(sessions)
        views = ViewsIn(self.client, self.locomotive, onboard)
        if not with_office:
            return views, {}
        office = self.for_an_office()
        office.is_our_train = onboard.has_session
        return views, {"office": office}
