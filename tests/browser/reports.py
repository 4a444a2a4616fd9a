#!/usr/bin/env python3
"""Open reports in headless Chromium, and work their controls.

Usage: tests/browser/reports.py [FOLDER]. The folder gets a screenshot of each, after the checks.
"""
import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parents[1]
PROGRAM = str(Path(os.environ.get("BOXWOOD", ROOT / "build/boxwood")).resolve())
HOSTILE = "</script><b>&"


def example(name):
    return (ROOT / "examples" / f"{name}.mbx").read_text()


# The model, the command, and the first variable.
CASES = {
    "grids": (example("torus"), "solve --eps 0.05", "x"),
    "samples": (example("arm7"), "sample -n 100", "q(1)"),
    "names": (f'variables "{HOSTILE}" in [-2,2]; "<!--" in [-2,2]; constraints '
              f'"{HOSTILE}"^2 + "<!--"^2 = 1; "<!--" = exp("{HOSTILE}") - 1; end',
              "solve", HOSTILE),
    "line": ("variables x in [-9,9]; constraints sin(x) >= 0.5; end", "solve", "x"),
    "unbounded": ("variables x; y; constraints x*y >= 1; end", "solve --max-nodes 300", "x"),
    "empty": ("variables x in [0,1]; y in [0,2]; constraints x + y = 9; end", "solve", "x"),
}


def outcome(name, folder, screenshots):
    model, words, across = CASES[name]
    command, *options = words.split()
    run, page = folder / f"{name}.run", folder / f"{name}.html"
    subprocess.run([PROGRAM, command, "-", "--snapshot", run, *options], input=model, text=True,
                   stdout=subprocess.DEVNULL, check=True)
    subprocess.run([PROGRAM, "plot", run, "-o", page], check=True)
    expected = json.dumps({"across": across, "hasBoxes": name != "empty"}).replace("<", r"\u003c")
    checks = f"<script>const expected = {expected};\n{(HERE / 'checks.js').read_text()}</script>"
    page.write_text(page.read_text().replace("</body>", checks + "</body>"))
    flags = ["--headless", "--disable-gpu", "--disable-background-networking",
             "--window-size=1280,850", f"--user-data-dir={folder / 'profile'}", "--dump-dom"]
    if os.geteuid() == 0:
        flags.append("--no-sandbox")  # Chromium's sandbox does not run as root
    if screenshots:
        flags.append(f"--screenshot={screenshots / name}.png")
    result = subprocess.run(["chromium", *flags, page.as_uri()], capture_output=True, text=True,
                            timeout=120)
    found = re.search('<body data-outcome="(.*?)"', result.stdout)
    return found[1] if found else f"the checks did not finish\n{result.stderr[-1000:]}"


def main():
    if not shutil.which("chromium"):
        sys.exit("this needs Chromium: apt-get install chromium")
    screenshots = Path(sys.argv[1]).resolve() if sys.argv[1:] else None
    if screenshots:
        screenshots.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory() as folder:
        outcomes = {name: outcome(name, Path(folder), screenshots) for name in CASES}
    for name, text in outcomes.items():
        print(f"{name}: {text}")
    sys.exit(set(outcomes.values()) != {"passed"})


if __name__ == "__main__":
    main()
