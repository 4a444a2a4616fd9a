"""The manual's commands, models and C code run as they are written."""
import re
import shlex

from program import ROOT, ProgramTest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
NUMBER = r"-?\d+(?:,\d{3})*(?:\.\d+)?(?:e[-+]\d+)?"


def blocks(page, language):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S)
    return [text for kind, text in found if kind == language]


def pattern_of(shown):
    """Any number may stand for a number, since tuning moves them, and any lines for "..."."""
    text = re.escape(masked(shown))
    return text.replace(re.escape("...\n"), "(?:.*\n)*")


def masked(text):
    text = re.sub(r"\d+ threads?, \w+\)", "threads, isa)", text)
    return re.sub(" +", " ", re.sub(NUMBER, "#", text))


def results_in(text):
    """The numbers that tuning does not move: those of solutions and optima."""
    lines = re.findall(r"^(?:  certified:|The minimum|    \w+ (?:in|=)) .*", text, re.M)
    return [float(number) for line in lines for number in re.findall(NUMBER, line)]


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(), re.M)
    return [re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings]


class Docs(ProgramTest):
    def follow(self, page):
        """Saves the page's models and runs its dialogues. Returns the number of commands."""
        for text in blocks(page, ""):
            if name := re.match(r"// (\w+\.mbx)\n", text):
                (self.folder / name[1]).write_text(text)
        steps = re.findall(r"^\$ \S*boxwood (.*)\n((?:[^$\n].*\n|\n)*)",
                           "".join(blocks(page, "console")), re.M)
        for command, shown in steps:
            printed = self.run_program(*shlex.split(command)).stdout
            self.assertRegex(masked(printed), f"^{pattern_of(shown)}$", command)
            for ours, theirs in zip(results_in(printed), results_in(shown)):
                self.assertAlmostEqual(ours, theirs, delta=1e-3, msg=command)
        return len(steps)

    def test_the_readme_shows_real_output(self):
        self.assertEqual(self.follow(ROOT / "README.md"), 1)

    def test_the_tutorial_shows_real_output(self):
        self.assertGreaterEqual(self.follow(ROOT / "docs/tutorial.md"), 9)
        for name in ("tray.csv", "tray.svg", "poses.csv"):
            self.assertGreater((self.folder / name).stat().st_size, 1000)

    def test_the_page_on_ranges_shows_real_output(self):
        self.assertEqual(self.follow(ROOT / "docs/ranges.md"), 1)

    def test_the_page_on_volumes_shows_real_output(self):
        self.assertEqual(self.follow(ROOT / "docs/volume.md"), 1)

    def test_the_page_on_components_shows_real_output(self):
        self.assertEqual(self.follow(ROOT / "docs/components.md"), 1)

    def test_the_page_on_quantifiers_shows_real_output(self):
        self.assertEqual(self.follow(ROOT / "docs/quantifiers.md"), 1)

    def test_links_lead_somewhere(self):
        for page in PAGES:
            prose = re.sub(r"^```.*?^```|`[^`\n]*`", "", page.read_text(), flags=re.M | re.S)
            for link in re.findall(r'(?:\]\(|src=")(?!https?:)([^)"]+)', prose):
                path, _, anchor = link.partition("#")
                target = page.parent / path if path else page
                self.assertTrue(target.exists(), f"{page.name}: {link}")
                if anchor:
                    self.assertIn(anchor, anchors_of(target), page.name)

    def test_the_architecture_names_files_that_exist(self):
        text = (ROOT / "docs/architecture.md").read_text()
        paths = re.findall(r"`(\w+/[\w./]*)`", text)
        self.assertGreater(len(paths), 30)
        self.assertEqual([path for path in paths if not (ROOT / path).exists()], [])

    def test_models_load(self):
        models = [(text, kind) for page in PAGES for kind in ("realpaver", "absolute")
                  for text in blocks(page, kind)]
        models += [(text, "minibex") for page in PAGES for text in blocks(page, "")
                   if re.search("^variables", text, re.M)]
        self.assertGreater(len(models), 3)
        for text, kind in models:
            self.run_program("solve", "-", "--format", kind, "--max-nodes", 1, input=text)

    def test_commands_on_the_examples_succeed(self):
        """And those on the run files that they make."""
        (self.folder / "examples").symlink_to(ROOT / "examples")
        count = 0
        for page in PAGES:
            for run_file in self.folder.glob("*.run"):
                run_file.unlink()
            for line in re.findall(r"^(?:\$ )?(?:build/)?boxwood (.*)", page.read_text(), re.M):
                words = shlex.split(line, comments=True)
                if len(words) > 1 and (self.folder / words[1]).is_file():
                    is_long = words[0] in ("solve", "sample", "resume", "ranges")
                    self.run_program(*words, *["--time-limit", 0.2] * is_long, input="")
                    count += 1
        self.assertGreater(count, 8)
