"""One headless Chromium for all the tests, worked through real input events."""
import atexit
import functools
import os
from pathlib import Path

from program import ProgramTest
from selenium import webdriver
from selenium.webdriver.chrome.service import Service


@functools.cache
def start_chromium():
    options = webdriver.ChromeOptions()
    for flag in ("--headless=new", "--disable-gpu", "--disable-background-networking",
                 "--disable-component-update", "--disable-dev-shm-usage",
                 "--disable-smooth-scrolling", "--hide-scrollbars",
                 "--disable-features=BackForwardCache"):
        options.add_argument(flag)
    if os.geteuid() == 0:
        options.add_argument("--no-sandbox")  # Chromium's sandbox does not run as root
    options.set_capability("goog:loggingPrefs", {"browser": "SEVERE"})
    driver = webdriver.Chrome(service=Service("/usr/bin/chromedriver"), options=options)
    atexit.register(driver.quit)
    return driver


class BrowserTest(ProgramTest):
    def setUp(self):
        super().setUp()
        self.driver = start_chromium()
        self.resize(1280, 850)

    def tearDown(self):
        self.photograph()
        self.assertEqual(self.js("performance.getEntriesByType('resource').length"), 0)
        self.driver.get("about:blank")
        self.assertEqual(self.driver.get_log("browser"), [])

    def photograph(self, suffix=""):
        if folder := os.environ.get("SCREENSHOTS"):
            Path(folder).mkdir(exist_ok=True)
            self.resize(*self.js("[innerWidth, document.documentElement.scrollHeight]"))
            self.driver.save_screenshot(f"{folder}/{self._testMethodName[5:]}{suffix}.png")

    def open(self, *words, **settings):
        summary = self.summary(*words, "--report", "r.html", **settings)
        self.driver.get("about:blank")
        self.driver.get((self.folder / "r.html").as_uri())
        return summary

    def js(self, expression):
        return self.driver.execute_script(f"return {expression}")

    def command(self, name, **parameters):
        self.driver.execute_cdp_cmd(name, parameters)
        self.driver.execute_async_script("requestAnimationFrame(arguments[0])")

    def resize(self, width, height):
        self.command("Emulation.setDeviceMetricsOverride", width=width, height=height,
                     deviceScaleFactor=1, mobile=False)

    def find(self, selector):
        return self.driver.find_element("css selector", selector)

    def text(self, selector):
        return self.find(selector).text

    def press(self, *keys):
        webdriver.ActionChains(self.driver, duration=0).send_keys(*keys).perform()

    def place(self, x, y):
        """In the window, of a point of the picture."""
        frame = self.js("byId('view').getBoundingClientRect()")
        return {"x": frame["left"] + self.js(f"view.x({x})"),
                "y": frame["top"] + self.js(f"view.y({y})")}

    def mouse(self, kind, place, **more):
        self.command("Input.dispatchMouseEvent", type=f"mouse{kind}", **place, **more)

    def click(self, place):
        self.mouse("Moved", place)
        for kind in "Pressed", "Released":
            self.mouse(kind, place, button="left", clickCount=1)

    def touch(self, *steps):
        """Each step has the places of the fingers."""
        for kind, points in zip(["Start", *["Move"] * (len(steps) - 1), "End"], [*steps, []]):
            self.command("Input.dispatchTouchEvent", type=f"touch{kind}", touchPoints=points)

    def shown(self):
        """The range of the axis across."""
        return self.js("[view.across.lo, view.across.hi]")

    def width(self):
        return self.js("view.across.hi - view.across.lo")
