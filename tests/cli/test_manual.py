"""The manual page and the scripts for completion say what --help says."""
import re
import shlex
import subprocess

from program import ProgramTest


class ManualTest(ProgramTest):
    def entries(self):
        """The commands and the options in the help."""
        text = self.run_program("--help").stdout
        commands = re.findall(r"^  ([a-z]+) [A-Z]", text, re.M)
        options = re.findall(r"^  (--[a-z-]+)", text, re.M)
        self.assertIn("solve", commands)
        self.assertIn("--eps", options)
        return commands, options

    def complete(self, *words):
        """What bash offers for the last word. FILES stands for its own completion of names."""
        script = self.run_program("--completion", "bash").stdout + f"""
            compopt() {{ echo FILES; }}
            COMP_WORDS=(boxwood {shlex.join(words)}) COMP_CWORD={len(words)}
            _boxwood
            echo "${{COMPREPLY[@]}}" """
        return subprocess.check_output(["bash", "-c", script], text=True).split()

    def test_the_manual_has_every_command_and_option(self):
        page = self.run_program("--man").stdout.replace("\\-", "-")
        commands, options = self.entries()
        self.assertEqual(re.findall(r"^\.TP\n\\fB([a-z-]+)", page, re.M), commands + options)
        self.assertIn("\\fBround-robin\\fR", page)
        self.assertIn("\\(aqx = 2\\(aq", page)

    def test_the_example_in_the_manual_runs(self):
        page = self.run_program("--man").stdout.replace("\\-", "-").replace("\\(ha", "^")
        model, lines = re.findall(r"^\.EX\n(.*?)^\.EE", page, re.M | re.S)
        (self.folder / "ring.mbx").write_text(model)
        for line in lines.splitlines():
            self.run_program(*line.split()[1:])
        self.assertIn("\ninner,", (self.folder / "ring.csv").read_text())
        self.assertIn("<svg", (self.folder / "ring.svg").read_text())

    def test_bash_completes_commands_and_options(self):
        commands, options = self.entries()
        self.assertEqual(self.complete(""), commands)
        self.assertEqual(self.complete("solve", "-"), options)
        self.assertEqual(self.complete("--eps", "0.1", "--json", "so"), ["solve"])

    def test_bash_completes_values(self):
        self.assertEqual(self.complete("solve", "--search", "dm"), ["dmdfs"])
        self.assertEqual(self.complete("solve", "--isa", "=", "p"), ["portable"])
        self.assertIn("portable", self.complete("solve", "--isa", "="))
        self.assertEqual(self.complete("solve", "--contract", "hc4,n"), ["hc4,newton"])
        self.assertEqual(self.complete("sample", "-n", ""), [])
        for words in (["solve"], ["plot", "-o"], ["solve", "--isa", "auto"], ["--snapshot"]):
            self.assertEqual(self.complete(*words, ""), ["FILES"])

    def test_zsh_and_fish_get_every_word_in_balanced_quotes(self):
        commands, options = self.entries()
        zsh, fish = (" ".join(shlex.split(self.run_program("--completion", shell).stdout, True))
                     for shell in ("zsh", "fish"))
        for command in commands:
            self.assertIn(f" {command}:", zsh)
            self.assertIn(f" -a {command} -d ", fish)
        for option in options:
            self.assertRegex(zsh, option + r"[=,\[]")
            self.assertIn(f" -l {option[2:]} ", fish)

    def test_an_unknown_shell_is_refused(self):
        result = self.run_program("--completion", "csh", status=2)
        self.assertEqual(result.stdout, "")
        self.assertIn("no 'csh'; choose from bash, zsh, fish", result.stderr)
