"""Real large models give proved samples, which verify accepts: large_models.py FOLDER"""
import sys
import tempfile
from pathlib import Path

sys.path.insert(0, str(Path(__file__).resolve().parents[2] / "bench"))

from real_models import jobs, verified  # noqa: E402
from runs import boxwood  # noqa: E402

COUNT = 6


def check(folder):
    failures = []
    with tempfile.TemporaryDirectory() as scratch:
        model, run = Path(scratch, "model.mbx"), Path(scratch, "run")
        for job in jobs(folder):
            model.write_text(job.text)
            boxwood("sample", model, "-n", COUNT, "--time-limit", 200, "--snapshot", run,
                    "--overwrite", *job.options)
            if verified(run) != COUNT:
                failures.append(job.name)
    grid = boxwood("solve", folder / "models/grid9.mbx", "--eps", 0.1, "--max-nodes", 20000)
    return failures + ["grid9"] * (grid["status"] != "complete")


if __name__ == "__main__":
    failed = check(Path(sys.argv[1]))
    print(f"failed: {', '.join(failed)}" if failed else "every real model is sampled and verified")
    sys.exit(bool(failed))
