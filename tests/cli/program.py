"""Running the program under test."""
import csv
import json
import os
import resource
import subprocess
import tempfile
import unittest
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = str(Path(os.environ.get("BOXWOOD", ROOT / "build/boxwood")).resolve())


def example(name):
    return str(ROOT / "examples" / f"{name}.mbx")


def read_boxes(path):
    with open(path, newline="") as file:
        return [(row[0], *map(float, row[1:])) for row in list(csv.reader(file))[1:]]


def small_disk():
    """For preexec_fn. ThreadSanitizer needs half a megabyte of it."""
    resource.setrlimit(resource.RLIMIT_FSIZE, (10**6, 10**6))


class ProgramTest(unittest.TestCase):
    """Each test runs in a folder of its own."""

    def setUp(self):
        folder = tempfile.TemporaryDirectory()
        self.addCleanup(folder.cleanup)
        self.folder = Path(folder.name)

    def run_program(self, *words, status=0, **settings):
        settings.setdefault("stdout", subprocess.PIPE)
        result = subprocess.run([PROGRAM, *map(str, words)], cwd=self.folder, text=True,
                                stderr=subprocess.PIPE, timeout=120, **settings)
        self.assertEqual(result.returncode, status, result.stderr)
        return result

    def summary(self, *words, **settings):
        return json.loads(self.run_program(*words, "--json", **settings).stdout)

    def start(self, *words, **settings):
        settings = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, **settings}
        process = subprocess.Popen([PROGRAM, *map(str, words)], cwd=self.folder, text=True,
                                   **settings)
        self.addCleanup(process.__exit__, None, None, None)
        self.addCleanup(process.kill)
        return process
