"""Every key, with what it does."""

from textual.binding import Binding


def _key(keys: str, action: str, does: str, shown: str = "", caption: str = "") -> Binding:
    """`does` goes on the help page; a key with a `caption` is also in the footer."""
    return Binding(keys, action, caption or does, bool(caption), shown or None, tooltip=does)


_WATCHING_KEYS = [
    _key("c", "page('curve')", "track map or braking curve", "c", "curve"),
    _key("v", "page('bus')", "the CAN bus, decoded"),
    _key("W", "window", "window: large, off, usual", "W", "window"),
    _key("0", "reset_counter", "reset the distance counter"),
    _key("e", "papers", "briefing, work order, findings"),
    _key("p", "pause", "pause", "p", "pause"),
    _key("plus,equals_sign", "compress(2)", "time faster"),
    _key("minus", "compress(0.5)", "time slower"),
    _key("M", "mute", "mute the sound"),
    _key("question_mark", "help", "these keys", "?", "keys"),
    _key("q", "quit", "quit"),
]
REPLAY_KEYS = [
    _key("left", "seek(-10)", "back 10 seconds", "←/→", "10 s"),
    _key("right", "seek(10)", "on 10 seconds"),
    _key("down", "seek(-60)", "back a minute", "↓/↑", "minute"),
    _key("up", "seek(60)", "on a minute"),
    _key("b", "finding(False)", "the finding before", "b/n", "finding"),
    _key("n", "finding(True)", "the next finding"),
    _key("home", "seek(-1e9)", "the start"),
    _key("end", "seek(1e9)", "the end"),
    _key("space", "pause", "pause"),
    *_WATCHING_KEYS,
]
DRIVING_KEYS = [
    _key("w,up", "notch('throttle', 1)", "throttle up", "w/s", "throttle"),
    _key("s,down", "notch('throttle', -1)", "throttle down"),
    _key("d,right", "apply", "automatic brake: apply more", "d/a", "brake"),
    _key("a,left", "release", "automatic brake: release"),
    _key("u", "suppress", "automatic brake: suppression"),
    _key("exclamation_mark,backspace", "move('automatic', 'emergency')", "EMERGENCY"),
    _key("i", "move('independent', 1.0)", "independent brake: full", "i/k", "indep"),
    _key("k", "move('independent', 0.0)", "independent brake: release"),
    _key("I", "nudge(0.25)", "independent brake: a little more"),
    _key("K", "nudge(-0.25)", "independent brake: a little less"),
    _key("b", "hold('bail')", "bail off"),
    _key("o", "notch('dynamic', 1)", "dynamic brake up", "o/l", "dyn"),
    _key("l", "notch('dynamic', -1)", "dynamic brake down"),
    _key("f", "move('reverser', 'forward')", "reverser forward"),
    _key("n", "move('reverser', 'neutral')", "reverser neutral"),
    _key("r", "move('reverser', 'reverse')", "reverser reverse"),
    _key("space", "press('alerter')", "reset the alerter", "space", "alerter"),
    _key("j", "press('cab_signal')", "acknowledge the cab signal"),
    _key("h", "blast('long_blast')", "horn: a long blast"),
    _key("H", "blast('short_blast')", "horn: a short blast"),
    _key("g", "flip('bell')", "bell"),
    _key("L", "headlight", "headlight: bright, dim, off"),
    _key("x", "flip('sand')", "sand"),
    _key("T", "press('eot_emergency')", "end-of-train emergency"),
    _key("m", "set_up", "switches, remotes, telemetry"),
    _key("t", "radio", "the radio"),
    _key("y", "call_signal", "call a signal"),
    _key("V", "change_view", "see from cab or leading car"),
    _key("z", "go_back", "in a lesson, go back"),
    *_WATCHING_KEYS,
]
# The train runs on under a menu. Backspace is left to whatever is being typed.
URGENT_KEYS = [
    Binding(key, each.action, show=False, priority=True)
    for each in DRIVING_KEYS
    if (key := each.key.split(",")[0]) in ("exclamation_mark", "space", "h", "H")
]
SOFT_KEY_BINDINGS = [_key(str(n), f"press('soft_{n}')", "soft key") for n in range(1, 9)]
