"""The cab's sound in Chromium, measured where it leaves the page."""

from tests.screens import test_browser
from tests.screens.test_browser import chromium, serve, until, webdriver  # noqa: F401

pytestmark = test_browser.pytestmark
DECIBELS = """
if (!window.cabSound?.context) return null;
if (!window.meter) {
  window.meter = new AnalyserNode(cabSound.context, { fftSize: 4096, smoothingTimeConstant: 0 });
  cabSound.output.connect(meter);
}
const bins = new Float32Array(meter.frequencyBinCount);
meter.getFloatFrequencyData(bins);
return Math.max(-200, bins[Math.round((arguments[0] * 4096) / cabSound.context.sampleRate)]);
"""
HORN_HZ, BELL_HZ = 494, 810


def test_it_plays_after_the_first_key_is_muted_by_m_and_survives_a_reload(chromium, serve):  # noqa: F811
    def shows(words):
        until(lambda: chromium.execute_script("return window.shown?.includes(arguments[0])", words))

    def press(keys):
        webdriver.ActionChains(chromium).send_keys(keys).perform()

    def decibels(hz):
        return chromium.execute_script(DECIBELS, hz)

    def running_until(holds):
        """On a busy machine the cab may miss the browser, and wait for Enter."""
        until(lambda: holds() or (test_browser.cab().state == "waiting" and press("\n")))

    def reload():
        chromium.refresh()
        shows("Your run is waiting")
        until(lambda: chromium.execute_script("return !!window.cabSound"))
        press("\n")

    chromium.get(serve()[1])
    chromium.find_element("name", "trainee").send_keys("Lee\n")
    shows("To pass:")
    until(lambda: chromium.execute_script("return !!window.cabSound"))
    assert decibels(HORN_HZ) is None
    press("\n")
    running_until(lambda: chromium.execute_script("return 'engine_0' in levels"))
    assert decibels(HORN_HZ) < -80
    press("hhHh")
    running_until(lambda: decibels(HORN_HZ) > -55)
    press("g")
    running_until(lambda: decibels(HORN_HZ) < -80 and decibels(BELL_HZ) > -60)
    reload()
    running_until(lambda: decibels(BELL_HZ) > -60)
    press("M")
    running_until(lambda: decibels(BELL_HZ) == -200)
    reload()
    running_until(lambda: test_browser.cab().state != "waiting")
    press("M")
    shows("Sound is on")
    running_until(lambda: decibels(BELL_HZ) > -60)
