"""Tests of the real kernel. `ftt test` runs them."""

import unittest

from jupyter_client.manager import start_new_kernel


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

    def error_of(self, code, on_message=lambda message: None):
        status, messages = self.run_cell(code, on_message)
        self.assertEqual(status, "error")
        return next(m["content"]["traceback"] for m in messages if m["msg_type"] == "error")

    def test_an_interactive_figure_is_json_beside_its_picture(self):
        data = self.value_of('Plots.map(Datasets.scenario("paper-example")).interactive()')
        self.assertEqual(len(data["application/vnd.vegalite.v5+json"]["data"]["values"]), 8)
        self.assertIn("image/png", data)

    def test_numbers_and_arrays_are_readable(self):
        for code, text in {
            "1.8378199243344773E7": "18,378,199",
            "new int[] {1, 2}": "[1, 2]",
        }.items():
            self.assertEqual(self.value_of(code)["text/plain"], text)

    def test_our_error_is_one_plain_sentence(self):
        lines = self.error_of("1 + 1;\nSyntheticCity.ofSize(2)")
        self.assertEqual(len(lines), 1)
        self.assertRegex(lines[0], r"^Line 2: The city's size[^\x1b]*$")
        self.assertIn("^", self.error_of("int n = 1;\nn.nothing()")[-1])
        self.assertIn("not finished", self.error_of("Math.max(1,")[0])

    def test_a_variable_whose_cell_failed_cannot_be_used_until_it_is_set(self):
        self.assertIn("no value", self.error_of("double total = 1 / 0;")[-1])
        self.assertIn("'total' has no value", self.error_of("2 * total")[0])
        self.assertEqual(self.value_of("Stream.of(1).map(total -> 1).count()")["text/plain"], "1")
        self.assertEqual(self.value_of("double total = 4; 2 * total")["text/plain"], "8")

    def test_imports_clear_no_variable_and_a_changed_knob_none_in_silence(self):
        self.run_cell('int knob = 1; var kept = List.of(knob); var text = "a";')
        self.run_cell("import java.text.*;\nimport java.nio.*;")
        self.assertEqual(self.value_of("kept + text")["text/plain"], "[1]a")
        self.run_cell("int knob = 2;")
        self.assertIn("'knob' was declared again", self.error_of("kept + text")[0])

    def test_an_error_cancels_the_cells_that_wait_and_no_later_one(self):
        self.run_cell("int ran = 0;")
        sent = [self.client.execute(code) for code in ("1 / (ran - ran)", "ran++", "ran++")]
        sent.append(self.client.kernel_info())
        replies = [self.client.get_shell_msg(timeout=60)["content"] for _ in sent]
        self.assertEqual([each["status"] for each in replies[:3]], ["error", "aborted", "aborted"])
        self.assertEqual(self.value_of("ran")["text/plain"], "0")

    def test_stop_in_a_loop_that_does_not_listen_says_to_restart(self):
        def interrupt(message):
            if message["msg_type"] == "stream":
                self.manager.interrupt_kernel()

        self.run_cell("var on = new java.util.concurrent.atomic.AtomicBoolean(true);")
        lines = self.error_of('{ System.out.println("go"); while (on.get()) {} }', interrupt)
        self.run_cell("on.set(false);")
        self.assertIn("Restart Kernel", "".join(lines))
        lines = self.error_of('{ System.out.println("go"); Thread.sleep(99_000); }', interrupt)
        self.assertEqual(lines, ["Line 1: stopped."])

    def test_shift_tab_shows_the_javadoc_on_a_name_and_inside_its_call(self):
        start = "var n = 1;\nvar ue = Assignment.of(SyntheticCity.ofSize(8).generate())"
        for code in (".g|ap(1e-4).solve();", ".gap(|", ".gap(1e-|4)", "\n    .gap|"):
            cell = start + code
            reply = self.client.inspect(cell.replace("|", ""), cell.index("|"), reply=True)
            text = reply["content"]["data"].get("text/plain", "")
            self.assertRegex(text, r"(?s)Assignment.gap\(double \w{3,}\).*relative gap", code)
