"""The code in docs/python.md."""
import contextlib
import io
import re

from package import ROOT, PackageTest


class Manual(PackageTest):
    def test_its_code_runs(self):
        page = (ROOT / "docs/python.md").read_text()
        blocks = re.findall(r"^```python\n(.*?)^```", page, re.M | re.S)
        self.assertGreater(len(blocks), 4)
        with contextlib.redirect_stdout(io.StringIO()) as output:
            exec(compile("\n".join(blocks), "python.md", "exec"), {})
        self.assertIn("complete: 2 certified", output.getvalue())
