"""What a user who has only the HTML file can read, and how."""
import csv
import itertools
import re
import time

from browser import BrowserTest
from program import example, read_boxes
from selenium.webdriver import Keys
from selenium.webdriver.support.ui import Select, WebDriverWait

CTRL = 2
FLOWER = "solve", example("flower"), "--eps", 0.02
ROOTS = ("variables x in [-9, 9]; y in [-9, 9]; constraints x^2 + y^2 = 4; y = x^3 - 3*x; end")


def shifted(place, x, y=0):
    return {"x": place["x"] + x, "y": place["y"] + y}


class Reading(BrowserTest):
    def read_box(self):
        """As a row of a file of boxes."""
        text = self.text("#readout")
        found = re.findall(r"in \[(.*), (.*)\]| = (.*)", text)
        return (re.search(r": (\w+)", text)[1],
                *(float(end) for lo, hi, value in found for end in (lo or value, hi or value)))

    def test_a_box_by_mouse_touch_and_keys(self):
        self.open(*FLOWER, "--boxes", "b.csv")
        boxes = read_boxes(self.folder / "b.csv")

        def assert_shown(x, y):
            box = self.read_box()
            self.assertIn(box, boxes)
            self.assertTrue(box[1] - 0.01 <= x <= box[2] + 0.01
                            and box[3] - 0.01 <= y <= box[4] + 0.01)

        self.mouse("Moved", self.place(0.05, 1))
        assert_shown(0.05, 1)
        self.click(self.place(0.9, 0.5))
        self.mouse("Moved", {"x": 5, "y": 5})
        assert_shown(0.9, 0.5)
        self.assertIn("inner", self.text("#rows .picked"))
        self.touch([self.place(-0.9, -0.5)])
        assert_shown(-0.9, -0.5)
        self.press(Keys.ARROW_UP * 3)
        centre = self.js("[0, (view.up.lo + view.up.hi) / 2]")
        assert_shown(*centre)
        self.press(Keys.ENTER, Keys.HOME)
        assert_shown(*centre)

    def test_the_best_design_is_stated(self):
        self.open("solve", example("spring"))
        self.assertRegex(self.text("#best"), r"coil ≈ 1\.22304\d*, wire = 0\.283, turns = 9\.")
        self.assertRegex(self.text("#readout"), r"(?s)The best design.*wire = 0\.283\n")

    def test_samples_by_keyboard_alone(self):
        self.open("sample", example("arm7"), "-n", 100, "--boxes", "b.csv")
        boxes = read_boxes(self.folder / "b.csv")
        while self.js("document.activeElement.id") != "row-0":
            self.press(Keys.TAB)
        self.press(Keys.ENTER)
        self.assertEqual(self.read_box(), boxes[0])
        self.press(Keys.ARROW_DOWN, Keys.ARROW_DOWN)
        self.assertEqual(self.read_box(), boxes[2])
        self.press(Keys.PAGE_DOWN)
        self.assertEqual(self.text("#page"), "26 to 50 of 100")
        self.assertIn("Order found: 1", self.text("#key"))
        labels = self.js("numbers.map(n => [n.left, n.right, n.top, n.bottom])")
        self.assertEqual(len(labels), 20)
        for a, b in itertools.combinations(labels, 2):
            self.assertTrue(a[1] < b[0] or b[1] < a[0] or a[3] < b[2] or b[3] < a[2])

    def test_roots_are_sorted_and_saved(self):
        self.open("solve", "-", "--boxes", "b.csv", input=ROOTS)
        roots = read_boxes(self.folder / "b.csv")
        self.command("Browser.setDownloadBehavior", behavior="allow", downloadPath=str(self.folder))
        for _ in range(2):
            self.find("#by-1").click()
        before = set(self.folder.glob("*.csv"))
        self.find("#save").click()
        saved, = WebDriverWait(self.driver, 20, 0.05).until(
            lambda _: set(self.folder.glob("*.csv")) - before)
        self.assertEqual(read_boxes(saved), sorted(roots, key=lambda box: -box[3]))
        self.assertEqual(next(csv.reader(saved.read_text().splitlines())),
                         ["kind", "x_lo", "x_hi", "y_lo", "y_hi"])
        self.find("#view").send_keys("n")
        self.assertEqual(self.read_box(), max(roots, key=lambda box: box[3]))

    def test_many_samples_of_many_variables_keep_all_their_values(self):
        self.open("sample", "-", "-n", 120, "--boxes", "b.csv", input=(
            "variables x[600] in [-1, 1]; constraints sum(i = 1:600, x(i)^2) = 1; end"))
        self.find("#view").send_keys("p")
        self.assertIn("Sample 120", self.text("#readout"))
        self.assertIn(self.read_box(), read_boxes(self.folder / "b.csv"))
        self.assertLess((self.folder / "r.html").stat().st_size, 5e6)

    def test_a_line_and_a_pair_can_be_chosen(self):
        self.open("sample", example("arm7"), "-n", 30)
        self.find("#parallel").click()
        self.assertIn("Sample", self.text("#readout"))
        self.find("#pairs button[aria-label='q(3) and q(5)']").click()
        self.assertIn("projection on q(3) and q(5)", self.text("#remarks"))

    def test_merged_boxes_say_so(self):
        self.open("solve", example("torus"), "--eps", 0.03)
        self.js("data.layers.forEach(layer => { layer.boxes = []; })")  # those that lie on top
        self.click(self.place(2, 0))
        self.assertRegex(self.text("#readout"), "Merged certified boxes")

    def test_the_large_boxes_of_a_fine_paving_can_be_read(self):
        self.open("solve", example("flower"), "--eps", 1e-4, "--boxes", "b.csv")
        self.click(self.place(0.05, 1))
        self.assertIn(self.read_box(), read_boxes(self.folder / "b.csv"))
        self.assertIn("merged on a grid", self.text("#remarks"))

    def test_names_are_only_text(self):
        name = "</script><b>&"
        self.open("ranges", "-", input=(f'variables "{name}" in [-2, 2]; "<!--" in [-2, 2]; '
                                        f'constraints "{name}"^2 + "<!--"^2 <= 1; end'))
        self.find("#view").send_keys("n")
        for part in "#across", "#readout", "#rows", "#ranges":
            self.assertIn(name, self.text(part))
        self.assertIsNone(self.js("document.querySelector('b')"))

    def test_one_variable_no_bounds_and_no_solution(self):
        for model, words in (("x in [-9, 9]; constraints sin(x) >= 0.5;", "Box 1"),
                             ("x; y; constraints x*y >= 1;", "Box 1"),
                             ("x in [0, 1]; y in [0, 2]; constraints x + y = 9;", "No box")):
            self.open("solve", "-", "--max-nodes", 300, input=f"variables {model} end")
            self.find("#view").send_keys("n+", Keys.HOME)
            self.assertIn(words, self.text("#readout"))


class Answers(BrowserTest):
    def test_a_volume(self):
        self.open("volume", example("flower"), "--gap", 1e-5)
        self.assertRegex(self.text("#verdict"), r"The volume lies in \[3\.\d+, 3\.\d+\]")
        self.assertGreater(self.js("brackets.length"), 2)
        before = self.js("byId('progress').toDataURL()")
        self.photograph("-bracket")
        Select(self.find("#measure")).select_by_visible_text("width")
        self.assertNotEqual(self.js("byId('progress').toDataURL()"), before)

    def test_ranges(self):
        summary = self.open("ranges", example("decay-fit"))
        self.assertEqual(self.js("byId('ranges').rows.length"), 1 + len(summary["ranges"]))

    def test_components_have_colours_also_when_merged(self):
        rings = "variables x in [-3, 3]; y in [-3, 3]; constraints sin(4*sqrt(x^2 + y^2)) >= 0; end"
        for eps in 0.05, 0.001:
            self.open("components", "-", "--eps", eps, input=rings)
            self.assertIn("at least 6 components", self.text("#verdict"))
            disc, ring, same = (self.js(f"view.pen.getImageData(view.x({x}), view.y({y}), 1, 1)"
                                        ".data[0]") for x, y in ((0.4, 0), (2, 0), (0, 2)))
            self.assertTrue(abs(ring - same) < 5 < abs(ring - disc))

    def test_outliers(self):
        self.open("solve", example("outliers"), "--eps", 0.01, "--scale")
        self.assertIn("4, 11, 12, 19, 26", self.text("#outliers"))

    def test_a_projection_and_hidden_boxes_are_explained(self):
        self.open("solve", example("torus"), "--vars", "x,z", "--eps", 0.2)
        self.assertIn("some values of the model's other variables", self.text("header"))
        self.assertIn("Every solution lies", self.text("#verdict"))
        self.find("#undecided").click()
        self.assertNotIn("Every solution lies", self.text("#verdict"))
        self.assertIn("undecided boxes are hidden", self.text("#verdict"))


class Moving(BrowserTest):
    def setUp(self):
        super().setUp()
        self.open(*FLOWER)
        self.whole, self.centre = self.width(), self.place(0, 0)

    def test_the_wheel(self):
        self.mouse("Wheel", self.centre, deltaX=40, deltaY=0, modifiers=CTRL)
        self.assertEqual(self.width(), self.whole)
        for _ in range(30):
            self.mouse("Wheel", self.centre, deltaX=0, deltaY=-2, modifiers=CTRL)
        zoomed = self.width()
        self.assertTrue(1.2 < self.whole / zoomed < 3)
        self.mouse("Wheel", self.centre, deltaX=0, deltaY=100)
        WebDriverWait(self.driver, 20, 0.05).until(lambda _: self.js("scrollY"))
        self.assertEqual(self.width(), zoomed)

    def test_a_pinch_and_the_keys(self):
        self.touch(*([shifted(self.centre, -x), shifted(self.centre, x)] for x in (30, 60, 90)))
        self.assertAlmostEqual(self.whole / self.width(), 3, 1)
        self.find("#view").send_keys(Keys.HOME, "++-")
        self.assertAlmostEqual(self.whole / self.width(), 2)

    def test_a_drag_goes_on_past_the_edge(self):
        self.mouse("Pressed", self.centre, button="left", clickCount=1)
        for x in 100, 500, 800:
            self.mouse("Moved", shifted(self.centre, x), button="left", buttons=1)
        self.mouse("Released", shifted(self.centre, 800), button="left", clickCount=1)
        self.assertAlmostEqual(sum(self.shown()) / 2,
                               -800 / self.js("view.right - view.left") * self.whole, 2)

    def test_back_and_a_reload_keep_the_view(self):
        Select(self.find("#across")).select_by_visible_text("y")
        self.find("#undecided").click()
        self.find("#view").send_keys("+n", Keys.ARROW_LEFT, Keys.TAB)
        look = ("[byId('view').toDataURL(), byId('across').value, byId('undecided').checked, "
                "byId('readout').textContent]")
        before = self.js(look)
        self.driver.get("about:blank")
        self.driver.back()
        self.assertEqual(self.js(look), before)
        self.driver.refresh()
        self.assertEqual(self.js(look), before)

    def test_small_screens(self):
        for words in (["solve", example("spring")], ["sample", example("arm7"), "-n", 40],
                      ["ranges", example("decay-fit")]):
            self.open(*words)
            for width, height in (800, 700), (375, 667), (280, 600):
                self.resize(width, height)
                self.assertEqual(self.js("document.documentElement.scrollWidth"), width)
                self.assertLess(self.js("byId('verdict').getBoundingClientRect().bottom"), 250)
                self.photograph(f"-{words[0]}-{width}")


class Watching(BrowserTest):
    def test_an_open_page_follows_a_run_and_keeps_its_view(self):
        run = self.start("sample", example("arm7"), "-n", 10**6, "--threads", 1, "--time-limit", 60,
                         "--snapshot-every", 0.2, "--report", "r.html")
        while not (self.folder / "r.html").exists() and run.poll() is None:
            time.sleep(0.02)
        self.driver.get((self.folder / "r.html").as_uri())
        self.assertIn("Unfinished", self.text("#verdict"))
        self.find("#view").send_keys("+")
        shown = self.shown()
        time.sleep(0.3)
        run.terminate()
        run.wait()
        WebDriverWait(self.driver, 30, 0.2).until(
            lambda _: self.js("document.querySelector('#verdict')?.textContent.includes('Stopped')"
                              " && document.readyState === 'complete'"))
        self.assertEqual((self.shown(), self.js("document.activeElement.id")), (shown, "view"))
        self.assertEqual([path.name for path in self.folder.iterdir()], ["r.html"])
