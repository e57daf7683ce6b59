"""Tests of the lessons: their shape, their report, and that their knobs can be turned.

`ftt test` runs them after it has written the report that FTT_TEST_REPORT names. FTT_ALL_KNOBS=1
turns the knobs of every lesson, which takes about as long as that report did.
"""

import html
import os
import re
import tempfile
import unittest
from pathlib import Path
from urllib.parse import unquote

import nbformat

from . import report
from .execute import answers, read
from .reproduce import own_notebooks, reproduce

LESSONS = [path for path in own_notebooks() if path.name[0].isdigit()]
REPORT = Path(os.environ.get("FTT_TEST_REPORT", ""))
USUAL = [
    ("01", "onFreeway=1"),
    ("05", "p=0 beta=4"),
    ("05", "p=1"),
    ("05b", "p=0"),
    ("06", "rank=2 surveyed=5000"),
    ("06e", "p=0"),
    ("06e", "p=1"),
    ("07", "busesPerTrain=3 rho=5"),
]
OTHERS = [
    ("00", 'bridgeName="Bridge 1" growth=0.5'),
    ("01", "onFreeway=0"),
    ("02", "onFreeway=0.9 citySize=8"),
    ("03", "citySize=8 iterations=5"),
    ("04", "citySize=8 highestToll=1 budget=100"),
    ("04b", "theta=0.01 rounds=3"),
    ("04c", "allowed=0.2"),
    ("04d", "counted=0.1 seed=5"),
    ("06b", "rank=1 targetError=0.5"),
    ("06c", "hidden=0.7"),
    ("06d", "days=1 morningPeak=6"),
    ("07b", "lorryShare=0.01 lorryRoom=1"),
    ("07c", "seats=80 vehicleCost=10"),
    ("07d", "parties=8 vansAtEachDepot=1 seed=1"),
    ("07e", "theta=0.05 waiting=0"),
    ("08", "drift=0.8 surveyed=0.5 worlds=1"),
    ("10c", "peak=300 noise=0.1"),
    ("10d", "passing=0.9 joining=100"),
    ("10e", "p=1 late=0.7"),
    ("10e", "p=0"),
    ("09", "toll=0 fare=0 seed=2"),
    ("09b", "leaving=2000 shareToB=0.5 onFreeway=900"),
    ("09c", "perMinute=-4"),
    ("10", "arriving=500 passing=1"),
    ("10b", "passing=1"),
    ("11", "countError=0.1 p=0 draws=2 seed=2"),
    ("11", "p=1 draws=2"),
    ("12", "peakBuses=30 places=100"),
    ("13", "starts=2 issued=2000 sensors=1"),
]


def code_cells(notebook):
    return [cell for cell in notebook.cells if cell.cell_type == "code"]


def pictures(notebook):
    outputs = (output for cell in code_cells(notebook) for output in cell.outputs)
    return [each.data["image/png"] for each in outputs if "image/png" in each.get("data", {})]


class ShapeTest(unittest.TestCase):
    def test_cells_are_short_and_fit_a_laptop(self):
        for path in own_notebooks():
            notebook = read(path)
            for code in [cell.source for cell in code_cells(notebook)] + answers(notebook):
                with self.subTest(f"{path.name}: {code[:40]}"):
                    lines = re.sub(r'(?s)""".*"""', "", code).splitlines()
                    self.assertLess(len(lines), 10)
                    self.assertLessEqual(max(map(len, lines)), 96)

    def test_each_has_claims_and_was_committed_with_its_outputs(self):
        for path in own_notebooks():
            with self.subTest(path.name):
                cells = code_cells(read(path))
                self.assertTrue(all(cell.execution_count for cell in cells))
                self.assertIn("✓", str([cell.outputs for cell in cells]))

    def test_a_lesson_has_a_question_knobs_and_answers(self):
        tried = {number for number, _ in USUAL + OTHERS}
        for path in LESSONS:
            with self.subTest(path.name):
                notebook = read(path)
                self.assertIn("?**", notebook.cells[0].source)
                for line in code_cells(notebook)[0].source.splitlines():
                    self.assertRegex(line, r'^(int|double|String) \w+ = [-\w." ]+;')
                self.assertTrue(answers(notebook))
                self.assertIn(path.name.split("-")[0], tried)


@unittest.skipUnless(os.environ.get("FTT_TEST_REPORT"), "It needs a whole report.")
class ReportTest(unittest.TestCase):
    def test_the_papers_figures_and_tables_are_there(self):
        index = (REPORT / "index.html").read_text(encoding="utf-8")
        for kind, numbers in (("figure", range(1, 6)), ("table", range(2, 10))):
            for number in numbers:
                self.assertIn(f'<figure id="{kind}-{number}">', index)
                for ending in report.ENDINGS[f"{kind}s"]:
                    self.assertTrue((REPORT / f"{kind}s/{kind}-{number}{ending}").stat().st_size)

    def test_every_link_leads_somewhere_in_the_folder_and_no_formula_is_raw(self):
        texts = {page.name: page.read_text(encoding="utf-8") for page in REPORT.glob("*.html")}
        for name, text in texts.items():
            self.assertNotRegex(text, r"<script|\$\$|<mi>\\|<code>[^<]*\\frac", name)
            for link in re.findall(r'(?:href|src)="(?!data:)([^"]*)"', text):
                file, _, anchor = html.unescape(link).partition("#")
                self.assertTrue((REPORT / unquote(file or name)).is_file(), f"{name}: {link}")
                if anchor:
                    self.assertIn(f'id="{anchor}"', html.unescape(texts[file or name]), name)

    def test_a_changed_knob_changes_a_figure_and_no_claim(self):
        before = report.outcomes(REPORT)
        for number, knobs in USUAL + (OTHERS if os.environ.get("FTT_ALL_KNOBS") else []):
            path = next(each for each in LESSONS if each.name.startswith(f"{number}-"))
            with self.subTest(f"{number}: {knobs}"), tempfile.TemporaryDirectory() as scratch:
                notebook = read(path)
                cell = code_cells(notebook)[0]
                for name, value in re.findall(r'(\w+)=("[^"]*"|\S+)', knobs):
                    cell.source, count = re.subn(
                        f" {name} = [^;]+", f" {name} = {value}", cell.source
                    )
                    self.assertEqual(count, 1)
                nbformat.write(notebook, Path(scratch) / path.name)
                [(outcome, ran)] = reproduce([Path(scratch) / path.name], Path(scratch) / "out")
                self.assertEqual(outcome.status, "passed", outcome.reason)
                self.assertEqual(outcome.claims, before[path.stem].claims)
                self.assertTrue(pictures(ran) != pictures(read(REPORT / path.name)))
