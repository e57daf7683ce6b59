"""Tests of the real kernel and of `ftt reproduce`. `ftt test` runs them."""

import csv
import subprocess
import tempfile
import unittest
from pathlib import Path

import nbformat
from jupyter_client.manager import start_new_kernel

from kernel import ROOT


class KernelTest(unittest.TestCase):
    @classmethod
    def setUpClass(cls):
        manager, cls.client = start_new_kernel(kernel_name="flowtensor", startup_timeout=120)
        cls.manager = manager
        cls.addClassCleanup(manager.shutdown_kernel)
        cls.addClassCleanup(cls.client.stop_channels)

    def run_cell(self, code, on_message=lambda message: None):
        messages = []

        def hook(message):
            messages.append(message)
            on_message(message)

        reply = self.client.execute_interactive(code, output_hook=hook, timeout=120)
        return reply["content"]["status"], messages

    def value_of(self, code):
        status, messages = self.run_cell(code)
        self.assertEqual(status, "ok", messages)
        self.assertEqual([m for m in messages if m["msg_type"] == "stream"], [])
        return next(m["content"]["data"] for m in messages if m["msg_type"] == "execute_result")

    def test_results_tables_and_charts_show_inline(self):
        solve = 'var ue = Assignment.of(Datasets.scenario("paper-example")).solve(); ue'
        self.assertIn("converged", self.value_of(solve)["text/html"])
        self.assertIn("<table", self.value_of("ue.links()")["text/html"])
        self.assertIn("image/png", self.value_of("Plots.map(ue)"))
        chart = (
            'org.knowm.xchart.QuickChart.getChart("", "", "", "y", ue.linkFlow(), ue.linkTime())'
        )
        self.assertIn("image/png", self.value_of(chart))

    def test_an_interrupt_stops_a_solve_that_shows_progress(self):
        updates = []

        def interrupt_on_second_update(message):
            if message["msg_type"] == "update_display_data":
                updates.append(message["content"]["data"]["text/plain"])
                if len(updates) == 2:
                    self.manager.interrupt_kernel()

        self.run_cell("var ended = new CountDownLatch(1);")
        status, _ = self.run_cell(
            'try { Assignment.of(Datasets.scenario("synthetic-city")).solver(Solver.FRANK_WOLFE)'
            ".gap(0).maxIterations(100_000_000).solve(); } finally { ended.countDown(); }",
            interrupt_on_second_update,
        )
        self.assertEqual(status, "error")
        self.assertIn("gap", updates[0])
        self.assertNotEqual(updates[0], updates[1])
        self.assertEqual(self.value_of("ended.await(60, TimeUnit.SECONDS)")["text/plain"], "true")
        again = 'Assignment.of(Datasets.scenario("paper-example")).solve().converged()'
        self.assertEqual(self.value_of(again)["text/plain"], "true")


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
