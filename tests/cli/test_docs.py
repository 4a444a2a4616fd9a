"""The manual's commands, models and C code run as they are written."""
import re
import shlex

from program import ROOT, ProgramTest

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    found = re.findall(r"^```(\w*)\n(.*?)^```", page.read_text(), re.M | re.S)
    return [text for kind, text in found if kind == language]


class Docs(ProgramTest):
    def test_the_first_model_prints_what_the_readme_shows(self):
        (self.folder / "model.mbx").write_text(blocks(PAGES[0], "")[0])
        shown = re.findall(r"^  certified: .*", blocks(PAGES[0], "console")[0], re.M)
        printed = self.run_program("solve", "model.mbx").stdout
        self.assertEqual(len(shown), 2)
        self.assertEqual(re.findall(r"^  certified: .*", printed, re.M), shown)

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
                    is_long = words[0] in ("solve", "sample", "resume")
                    self.run_program(*words, *["--time-limit", 0.2] * is_long, input="")
                    count += 1
        self.assertGreater(count, 8)
