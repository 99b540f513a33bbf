"""Every instrument, by its name in the layout."""

from collections.abc import Sequence

from textual.binding import Binding

from screens.cab.banner import Banner
from screens.cab.bus_page import BusPage
from screens.cab.call_bar import CallBar
from screens.cab.curve_plot import CurvePlot
from screens.cab.event_log import EventLog
from screens.cab.gauges import Gauges
from screens.cab.handles import Handles
from screens.cab.instrument import Instrument
from screens.cab.key_line import KeyLine
from screens.cab.lamps import Lamps
from screens.cab.page_lines import PageLines
from screens.cab.prompt import Prompt
from screens.cab.radio import Radio
from screens.cab.soft_keys import SoftKeys
from screens.cab.speedometer import Speedometer
from screens.cab.strip_map import StripMap
from screens.cab.title_bar import TitleBar
from screens.cab.train_feel import TrainFeel


def instruments(keys: Sequence[Binding]) -> dict[str, Instrument]:
    return {
        "title": TitleBar(),
        "call": CallBar(),
        "speed": Speedometer(),
        "banner": Banner(),
        "map": StripMap(),
        "curve": CurvePlot(),
        "page": PageLines(),
        "bus": BusPage(),
        "radio": Radio(),
        "prompt": Prompt(),
        "keys": SoftKeys(),
        "feel": TrainFeel(),
        "air": Gauges(),
        "handles": Handles(),
        "lamps": Lamps(),
        "events": EventLog(),
        "footer": KeyLine(keys),
    }
