"""boxwood plot: what the files hold. tests/browser runs the report's script."""
import base64
import json
import re
import struct
import time
from html.parser import HTMLParser
from xml.etree import ElementTree

from program import ROOT, ProgramTest, example, read_boxes

HOSTILE = "</script><b>&"
KINDS = ["inner", "certified", "undecided", "pending"]


def unpack(form, text):
    return list(struct.iter_unpack(form, base64.b64decode(text)))


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.texts = [], []
        self.feed(text)
        self.data = json.loads(re.search("id='data'>(.*?)</script>", text, re.S)[1])

    def handle_starttag(self, tag, attributes):
        self.tags.append(tag)

    def handle_data(self, data):
        self.texts.append(data)


class PlotTest(ProgramTest):
    def solve(self, text, *words):
        (self.folder / "m.mbx").write_text(text)
        return self.summary("solve", "m.mbx", "--snapshot", "r.run", "--overwrite", *words)

    def svg(self, *words, run="r.run"):
        self.run_program("plot", run, "-o", "p.svg", *words)
        self.assertNotRegex((self.folder / "p.svg").read_text(), r"\bnan\b|\binf\b")
        return ElementTree.parse(self.folder / "p.svg").getroot()

    def page(self, *words, run="r.run"):
        self.run_program("plot", run, "-o", "p.html", *words)
        return Page((self.folder / "p.html").read_text())

    def axes(self, *words):
        return [name.text for name in self.svg(*words).findall(".//*[@class='axis']")]

    def test_roots_are_marked_where_the_ticks_say(self):
        self.solve("variables x in [-9,9]; y in [-9,9]; constraints x^2 = 1; y = 2*x; end")
        svg = self.svg()
        texts = svg.findall(".//{*}text[@x]")
        across = {t.text: float(t.get("x")) for t in texts if t.get("text-anchor") == "middle"}
        up = {t.text: float(t.get("y")) - 4 for t in texts if t.get("text-anchor") == "end"}
        dots = svg.findall(".//*[@class='certified']/{*}circle")
        self.assertEqual(sorted((float(d.get("cx")), round(float(d.get("cy")))) for d in dots),
                         [(across["-1"], round(up["-2"])), (across["1"], round(up["2"]))])

    def test_the_small_pieces_of_a_curve_are_not_marked_like_roots(self):
        self.solve("variables x in [-2,2]; y in [-2,2]; constraints x^2 + y^2 = 1; end",
                   "--eps-max", 0.3)
        self.assertEqual(self.svg().findall(".//*[@class='certified']/{*}circle"), [])

    def test_one_integer_is_shown_between_its_neighbours(self):
        self.solve("variables n integer in [0,9]; y in [0,1]; constraints n = 4; end")
        ticks = self.svg().findall(".//{*}text[@x][@text-anchor='middle']")
        self.assertEqual(sorted(tick.text for tick in ticks), ["3", "4", "5"])

    def test_names_stay_text(self):
        self.solve(f'variables "{HOSTILE}" in [0,1]; "a[1,\'b\']" in [0,1]; "c,d" in [0,1];'
                   f'constraints "{HOSTILE}" <= 0.5; end', "--eps", 0.1)
        self.assertEqual(self.axes(), [HOSTILE, "a[1,'b']"])
        self.assertEqual(self.axes("--vars", "c,d,a[1,'b']"), ["c,d", "a[1,'b']"])
        self.assertEqual(self.axes("--vars", f'"c,d", {HOSTILE}'), ["c,d", HOSTILE])
        page = self.page()
        self.assertEqual(page.texts.count(HOSTILE), 2)
        self.assertNotIn("b", page.tags)
        self.assertEqual(page.tags.count("script"), 2)

    def test_odd_results(self):
        for model, expected in [
                ("x in [-9,9]; constraints sin(x) >= 0.5;", "kind of box"),
                ("x; y; constraints x*y >= 1;", "Boxes go on past the frame."),
                ("x; y; constraints x^2 + y^2 = -1;", "Proved to have no solution"),
                ("x in [0,0]; y in [3,3]; constraints x <= y;", "3"),
                ("x in [0,1e-20]; y in [0,1]; constraints x <= 1;", "1e-20"),
                ("x in [-1,1]; y in [-1,1]; minimize x^2 + y; constraints x <= y;", "1 certified"),
                ("n integer in [1,2]; y in [0,9]; constraints n <= y;", "1")]:
            with self.subTest(model):
                self.solve(f"variables {model} end", "--max-nodes", 200)
                self.assertIn(expected, list(self.svg().itertext()))
                for axis in self.page().data["axes"]:
                    self.assertLess(axis["lo"], axis["hi"])
        self.assertNotIn("1.5", list(self.svg().itertext()))

    def test_samples_keep_their_order(self):
        self.run_program("sample", example("torus"), "-n", 12, "--snapshot", "r.run",
                         "--boxes", "b.csv")
        labels = self.svg().findall(".//*[@class='samples']/{*}text")
        places = {int(label.text): float(label.get("x")) for label in labels}
        boxes = read_boxes(self.folder / "b.csv")
        self.assertEqual(sorted(places), list(range(1, 13)))
        by_x = [places[n] for n in sorted(places, key=lambda n: boxes[n - 1][1] + boxes[n - 1][2])]
        self.assertEqual(by_x, sorted(by_x))

    def test_the_numbered_samples_have_one_order_in_all_outputs(self):
        for turn in range(30):
            self.run_program("sample", example("torus"), "-n", 20, "--threads", 8,
                             "--snapshot", f"{turn}.run", "--boxes", "a.csv")
            self.run_program("export", f"{turn}.run", "--boxes", "b.csv")
            self.assertEqual(read_boxes(self.folder / "a.csv"),
                             read_boxes(self.folder / "b.csv")[:20])

    def test_an_old_run_file_is_shown_whole(self):
        run = ROOT / "tests/fixtures/flower-v1.run"
        self.run_program("export", run, "--boxes", "b.csv")
        layers = self.page(run=run).data["layers"]
        shown = [(layer["name"], *box[1:]) for layer in layers
                 for box in unpack("5d", layer["boxes"])]
        self.assertEqual(sorted(shown), sorted(read_boxes(self.folder / "b.csv")))

    def test_grids_cover_every_box_and_progress_adds_up(self):
        self.run_program("solve", example("torus"), "--snapshot", "r.run", "--max-boxes", 20000,
                         "--eps", 0.05, "--contract", "hc4")
        self.run_program("resume", "r.run", "--max-boxes", 30000)
        summary = self.summary("export", "r.run", "--boxes", "b.csv")
        data = self.page("--vars", "z,x").data
        boxes = read_boxes(self.folder / "b.csv")
        gridded = [layer for layer in data["layers"] if layer["grids"]]
        self.assertTrue(gridded)
        for layer in gridded:
            grid = layer["grids"][2]  # x across and y up
            patches = unpack("4H", grid["patches"])
            for box in [box for box in boxes if box[0] == layer["name"]][::400]:
                x, y = ((value - axis["lo"]) / (axis["hi"] - axis["lo"]) * grid["side"]
                        for value, axis in zip((box[1], box[4]), data["axes"][1:]))
                self.assertTrue(any(a <= x <= b and c <= y <= d for a, b, c, d in patches))
        milestones = unpack("8d", data["milestones"])
        self.assertGreater(len(milestones), 6)
        for column in 0, 2, 3, 4:
            values = [milestone[column] for milestone in milestones]
            self.assertEqual(values, sorted(values))
        self.assertEqual(milestones[-1][1:5],
                         (summary["nodes"], *(summary["boxes"][kind] for kind in KINDS[:3])))

    def test_a_report_is_rewritten_whole_while_the_run_goes_on(self):
        run = self.start("solve", example("torus"), "--eps", 1e-6, "--threads", 1, "--snapshot",
                         "r.run", "--snapshot-every", 0.05, "--report", "r.html")
        path, totals = self.folder / "r.html", set()
        while len(totals) < 2 and run.poll() is None:
            time.sleep(0.02)
            if path.exists():
                text = path.read_text()
                self.assertTrue(text.endswith("</html>\n") and Page(text).data["isRunning"])
                totals.add(Page(text).data["total"])
        run.terminate()
        self.assertEqual(run.wait(), 143)
        self.assertEqual(Page(path.read_text()).data["total"],
                         sum(self.summary("export", "r.run")["boxes"].values()))

    def test_a_bad_report_is_refused_before_the_run(self):
        for words, status, message in (("solve m.mbx --report r.htm", 2, "must end in .html"),
                                       ("why m.mbx --report r.html", 2, "goes with a search"),
                                       ("solve m.mbx --report a.html --snapshot a.html", 2, "own"),
                                       ("solve m.mbx --report no/r.html", 1, "no/r.html")):
            (self.folder / "m.mbx").write_text("variables x in [0, 1]; constraints x <= 2; end")
            result = self.run_program(*words.split(), status=status)
            self.assertEqual((message in result.stderr, result.stdout), (True, ""))

    def test_the_brackets_of_a_volume_last_through_a_resume(self):
        self.run_program("volume", example("flower"), "--snapshot", "r.run")
        first = unpack("3d", self.page().data["brackets"])
        summary = self.summary("resume", "r.run", "--gap", 1e-4, "--report", "r.html")
        brackets = unpack("3d", Page((self.folder / "r.html").read_text()).data["brackets"])
        self.assertEqual(brackets[:len(first)], first)
        self.assertEqual(list(brackets[-1][1:]), summary["enclosure"])
        for a, b in zip(brackets, brackets[1:]):
            self.assertTrue(a[0] <= b[0] and a[1] <= b[1] <= b[2] <= a[2])

    def test_a_failure_leaves_the_old_picture(self):
        self.solve("variables x in [0,1]; y in [0,1]; constraints x <= y; end", "--eps", 0.1)
        (self.folder / "p.svg").write_text("old")
        (self.folder / "r.svg").symlink_to("r.run")
        before = {path: path.read_bytes() for path in self.folder.iterdir()}
        for words, status, message in [
                ("r.run -o p.svg --vars x,z", 2, "the model has x, y"),
                ("r.run -o p.svg --vars x,x", 2, "named twice"),
                ("r.run -o p.png", 2, ".svg or .html"),
                ("r.run -o r.svg", 2, "the run file"),
                ("m.mbx -o p.svg", 2, "not a Boxwood run file"),
                ("r.run -o nowhere/p.svg", 1, "nowhere/p.svg")]:
            self.assertIn(message, self.run_program("plot", *words.split(), status=status).stderr)
        self.assertEqual({path: path.read_bytes() for path in self.folder.iterdir()}, before)
