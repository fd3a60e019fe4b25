"""The prompt, as a person at a terminal meets it."""
import os
import pathlib
import re
import signal
import tempfile
import termios
import time
import unittest

from terminal import BACKSPACE, CONTINUED, CTRL_C, CTRL_D, PATIENCE, PROMPT, UP, Terminal

SIMULATION = ("axil.simulation { dimension = 5, grid = { nr = 32, nz = 24, circle = 2 }, "
              "data = axil.data.gaussian { amplitude = 0.1, width = 0.5 } }")


class PromptCase(unittest.TestCase):
    def setUp(self):
        directory = tempfile.TemporaryDirectory()
        self.addCleanup(directory.cleanup)
        self.home = pathlib.Path(directory.name)

    def launch(self, *words):
        terminal = Terminal(str(self.home), *words)
        self.addCleanup(terminal.close)
        return terminal

    def start(self):
        terminal = self.launch()
        self.assertRegex(terminal.expect(PROMPT), r"axil \d+\.\d+\.\d+ .*help\(\)")
        return terminal


class Editing(PromptCase):
    def test_continuation(self):
        terminal = self.start()
        terminal.enter("for i = 1, 2 do", until=CONTINUED)
        terminal.enter("\tprint(10 * i)", until=CONTINUED)
        self.assertEqual(terminal.enter("end"), "10\n20")

    def test_pasted_block_is_one_entry(self):
        terminal = self.start()
        terminal.send("\x1b[200~local a = 6\rlocal b = 7\ra * b\x1b[201~\r")
        self.assertIn("\n42\n", terminal.expect(PROMPT))

    def test_completion(self):
        terminal = self.start()
        self.assertEqual(terminal.enter("axil.parame\t { n = 3 }"), "{ n = 3 }")
        terminal.send("math.a\t\t")
        self.assertRegex(terminal.expect(r"axil> math\.a$"), r"abs +acos +asin +atan")

    def test_completion_of_a_file_name(self):
        (self.home / "my runs").mkdir()
        (self.home / "my runs" / "été-1.lua").write_text("return 'found'")
        self.assertEqual(self.start().enter('dofile "my r\té\t"'), "found")

    def test_help(self):
        terminal = self.start()
        self.assertIn("Ctrl-D leaves", terminal.enter("help"))
        self.assertIn("key=value", terminal.enter("help(axil.parameters)"))

    def test_accents_are_edited_whole_and_leave_the_locale_alone(self):
        terminal = self.start()
        self.assertEqual(terminal.enter(f"#'aéé{BACKSPACE}', os.setlocale()"), "3\tC")

    def test_history_outlives_a_killed_process(self):
        terminal = self.start()
        terminal.enter("6 * -- a comment", until=CONTINUED)
        terminal.enter("7")
        os.kill(terminal.pid, signal.SIGKILL)
        terminal.wait()
        terminal = self.start()
        terminal.send(UP + "\r")
        self.assertIn("\n42\n", terminal.expect(PROMPT))

    def test_unwritable_history_is_one_warning(self):
        (self.home / ".axil_history").mkdir()
        terminal = self.start()
        self.assertIn("history will not be saved", terminal.enter("1"))
        self.assertEqual(terminal.enter("2"), "2")

    def test_ctrl_d_leaves(self):
        terminal = self.start()
        terminal.enter("error 'forgiven'")
        terminal.send(CTRL_D)
        self.assertEqual(terminal.wait(), 0)

    def test_term_restores_the_terminal(self):
        terminal = self.start()
        terminal.send("x")
        terminal.expect("x")
        os.kill(terminal.pid, signal.SIGTERM)
        self.assertEqual(terminal.wait(), -signal.SIGTERM)
        self.assertTrue(termios.tcgetattr(terminal.fd)[3] & termios.ECHO)


class CtrlC(PromptCase):
    def test_clears_the_entry(self):
        terminal = self.start()
        terminal.enter("if true then", until=CONTINUED)
        terminal.send("x = 1")
        terminal.expect("x = 1")
        terminal.send(CTRL_C)
        terminal.expect(PROMPT)
        self.assertEqual(terminal.enter("x"), "nil")

    def test_stops_running_code_each_time_and_keeps_its_state(self):
        terminal = self.start()
        for attempt in range(4):
            terminal.enter(f"n = {attempt}; print('go' .. 'ing') while true do end", until="going\n")
            terminal.send(CTRL_C)
            self.assertRegex(terminal.expect(PROMPT), r"^(\^C)?\ninterrupted by Ctrl-C\naxil> $")
            self.assertEqual(terminal.enter("n"), str(attempt))

    def test_warns_and_then_ends_a_process_that_cannot_be_stopped(self):
        terminal = self.start()
        terminal.enter("coroutine.wrap(function() print 'going' while true do end end)()",
                       until="going\n")
        # Signals that arrive together count as one, so their number is not fixed.
        for _ in range(20 * PATIENCE):
            os.kill(terminal.pid, signal.SIGINT)
            if os.waitid(os.P_PID, terminal.pid, os.WEXITED | os.WNOHANG | os.WNOWAIT):
                break
            time.sleep(0.05)
        terminal.expect("one more Ctrl-C ends the process")
        self.assertEqual(terminal.wait(), -signal.SIGINT)

    def test_ends_a_script_with_130(self):
        terminal = self.launch("-e", "print 'going' while true do end")
        terminal.expect("going")
        terminal.send(CTRL_C)
        self.assertEqual(terminal.wait(), 130)


class WithASimulation(PromptCase):
    def test_completion_of_methods_keys_and_fields(self):
        terminal = self.start()
        terminal.enter("sim = " + SIMULATION.replace("dimension = ", "dimen\t")
                       .replace("circle = ", "cir\t").replace("amplitude = ", "ampl\t"))
        terminal.enter("sim:evo\t { ste\t2 }")
        self.assertEqual(terminal.enter('sim.ste\t, sim:value("hamil\t", 0, 0) < 1'), "2\ttrue")
        self.assertRegex(terminal.enter("help(sim)"), "sim:evolve +[A-Z]")

    def test_ctrl_c_stops_an_evolution_which_then_goes_on_as_if_unbroken(self):
        terminal = self.start()
        terminal.enter("sim = " + SIMULATION)
        terminal.send("sim:evolve { steps = 1e7 }\r")
        terminal.expect(r"\n.*t = ")
        terminal.send(CTRL_C)
        shown = terminal.expect(PROMPT)
        self.assertNotRegex(shown, r"error|\.lua:")
        steps = int(terminal.enter("sim.steps"))
        self.assertGreater(steps, 0)

        terminal.enter("sim:evolve { steps = 5 }")
        terminal.enter("unbroken = " + SIMULATION)
        terminal.enter(f"unbroken:evolve {{ steps = {steps + 5} }}")
        self.assertEqual(terminal.enter(
            'sim.t == unbroken.t, sim:value("rho", 0, 0) == unbroken:value("rho", 0, 0)'),
            "true\ttrue")

    def test_a_failed_script_leaves_its_local_simulation(self):
        (self.home / "run.lua").write_text(
            f"local sim = {SIMULATION}\nsim:evolve {{ steps = 3 }}\nsim:evolve {{ setps = 3 }}\n")
        terminal = self.launch("-i", "run.lua")
        self.assertRegex(terminal.expect(PROMPT), r"(?s)run.lua:3: .*'steps'.*globals here: sim")
        self.assertEqual(terminal.enter("sim.steps"), "3")


class Ending(PromptCase):
    def evolved(self):
        terminal = self.start()
        terminal.enter(f"kept = {SIMULATION}; kept:checkpoint {{ file = 'run.h5' }}")
        terminal.enter(f"loose = {SIMULATION}")
        terminal.enter("kept:evolve { steps = 3 }; loose:evolve { steps = 5 }")
        return terminal

    def brought_back(self):
        """The steps of the simulations that the next prompt says how to load."""
        terminal = self.launch()
        for line in re.findall(r"\w+ = axil\.load.*", terminal.expect(PROMPT)):
            terminal.enter(line)
        return terminal.enter("kept.steps, loose.steps")

    def test_a_dropped_terminal_saves_all_and_the_next_start_says_where_once(self):
        terminal = self.evolved()
        terminal.hang_up()
        self.assertEqual(terminal.wait(), 75)
        self.assertEqual(self.brought_back(), "3\t5")
        self.assertNotIn("axil.load", self.launch().expect(PROMPT))

    def test_a_terminal_that_drops_during_an_evolution(self):
        terminal = self.evolved()
        terminal.send("loose:evolve { steps = 1e7 }\r")
        terminal.expect(r"\n.*t = ")
        terminal.hang_up()
        self.assertEqual(terminal.wait(), 75)
        kept, loose = map(int, self.brought_back().split())
        self.assertTrue(kept == 3 and loose > 5)

    def test_a_signal_at_the_idle_prompt_saves_and_restores_the_terminal(self):
        for number in signal.SIGTERM, signal.SIGUSR1, signal.SIGXCPU:
            terminal = self.evolved()
            os.kill(terminal.pid, number)
            terminal.expect("ended the prompt")
            self.assertTrue(termios.tcgetattr(terminal.fd)[3] & termios.ECHO)
            self.assertEqual(terminal.wait(), 75)
            self.assertEqual(self.brought_back(), "3\t5")
            (self.home / "run.h5").unlink()

    def test_leaving_saves_the_checkpoint_alone(self):
        terminal = self.evolved()
        terminal.send(CTRL_D)
        self.assertEqual(terminal.wait(), 0)
        self.assertEqual([path.name for path in self.home.glob("*.h5")], ["run.h5"])
        self.assertEqual(self.start().enter("axil.load('run.h5').steps"), "3")


if __name__ == "__main__":
    unittest.main()
