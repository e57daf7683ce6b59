"""Tests of `ftt reproduce` and its report. `ftt test` runs them."""

import csv
import re
import shutil
import subprocess
import tempfile
import unittest
from pathlib import Path

import nbformat

from . import pages
from .reproduce import ROOT

CHART = 'Plots.lines("y", 0, 1, x -> x).title("A line")'


class ReproduceTest(unittest.TestCase):
    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="with space ")
        self.addCleanup(scratch.cleanup)
        self.folder = Path(scratch.name)

    def reproduce(self, *arguments):
        command = [ROOT / "ftt", "reproduce", *arguments]
        return subprocess.run(command, capture_output=True, text=True, cwd=self.folder)

    def test_a_false_claim_fails_the_notebook_and_is_listed(self):
        cells = ['Claims.equal("<b>holds", -1, -1, 0);', 'Claims.equal("=wrong", 1, 2, 0);']
        notebook = nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(c) for c in cells])
        nbformat.write(notebook, self.folder / "mine.ipynb")
        self.assertEqual(self.reproduce("mine.ipynb", "--out", "out").returncode, 1)
        rows = list(csv.reader((self.folder / "out" / "claims.csv").read_text().splitlines()))
        self.assertEqual(rows[1], ["mine", "<b>holds", "-1", "-1", "pass"])
        self.assertEqual(rows[2], ["mine", "'=wrong", "1", "2", "fail"])
        self.assertIn("&lt;b&gt;holds", (self.folder / "out" / "index.html").read_text())

    def test_bad_input_gets_one_line_and_destroys_nothing(self):
        (self.folder / "thesis.ipynb").write_text("{")
        for arguments in (["nothing"], ["thesis.ipynb"], ["00", "--out", "."]):
            result = self.reproduce(*arguments)
            self.assertEqual((result.returncode, result.stderr.count("\n")), (2, 1), result.stderr)
        self.assertEqual([path.name for path in self.folder.iterdir()], ["thesis.ipynb"])

    def write(self, name, *cells):
        made = [
            nbformat.v4.new_markdown_cell(cell)
            if cell[0] in "*<#"
            else nbformat.v4.new_code_cell(cell)
            for cell in cells
        ]
        nbformat.write(nbformat.v4.new_notebook(cells=made), self.folder / f"{name}.ipynb")

    def test_a_notebook_replaces_its_own_part_and_nothing_else(self):
        out = self.folder / "out"
        table = 'Tensor.of(new double[] {1}, Axis.of("a", 1)).hideAtRandom(0, 77).table()'
        self.write("one", CHART, "**Figure 3.** Of $x^2$.", table, "**Table 7.** A <b>table.")
        self.write("two", CHART, "**Figure 3.** Mine.", 'Claims.equal("true", 1, 1, 0);')
        self.assertEqual(self.reproduce("one.ipynb", "two.ipynb", "--out", "out").returncode, 0)
        index = (out / "index.html").read_text()
        for part in ('id="one-figure-3"', 'id="two-figure-3"', "<math", "&lt;b&gt;"):
            self.assertIn(part, index)
        self.assertNotIn("Zhou", index)
        self.assertRegex(index, "hidden cells</td><td>77<")
        self.assertIn("tabular", (out / "tables" / "one-table-7.tex").read_text())
        (out / "figures" / "mine.png").write_text("mine")
        before = {path for path in out.rglob("*") if path.is_file()}
        self.write("one", CHART, "**Figure 3.** Again.")
        self.assertEqual(self.reproduce("one.ipynb", "--out", "out").returncode, 0)
        gone = before - set(out.rglob("*"))
        self.assertEqual({path.name for path in gone}, {"one-table-7.csv", "one-table-7.tex"})
        self.assertIn("two,true", (out / "claims.csv").read_text())

        # A report of the first release has no records.
        shutil.rmtree(out / ".records")
        self.assertEqual(self.reproduce("one.ipynb", "--out", "out").returncode, 0)
        self.assertIn("two,true", (out / "claims.csv").read_text())
        self.assertIn("figures/two-01-a-line.png", (out / "index.html").read_text())

    def test_a_wrong_answer_fails_its_lesson_with_the_kernels_words(self):
        self.write("mine", "<details>\n\n```java\nSyntheticCity.ofSize(2)\n```\n\n</details>")
        result = self.reproduce("mine.ipynb", "--out", "out")
        self.assertEqual(result.returncode, 1)
        self.assertIn("The city's size", result.stderr)


class PagesTest(unittest.TestCase):
    def test_formulas_are_typeset_and_their_text_stays_text(self):
        html = pages.markdown(r"So $a_1 < b$: $$\frac{1}{\text{<script>x</script>}}$$")
        self.assertEqual(len(re.findall("<math", html)), 2)
        self.assertNotRegex(html, r"<script|\$")
