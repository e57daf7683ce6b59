"""`ftt`: in a checkout it builds what is stale, and then it runs a command."""

import os
import sys

from . import java
from .places import ROOT, Refusal, become

BY_LAUNCHER = ("reproduce", "lab", "install-kernel", "kernel", "test", "doctor")


def settle_environment() -> None:
    """What Java and the notebooks need of it."""
    # Notebooks and tests run in folders of their own.
    if os.environ.get("FTT_DATA"):
        os.environ["FTT_DATA"] = os.path.abspath(os.environ["FTT_DATA"])
    # With no locale, Java cannot name a file that has an accent.
    if sys.platform == "linux" and sys.flags.utf8_mode:
        os.environ["LC_ALL"] = "C.UTF-8"


def run(arguments: list[str]) -> int:
    """Returns the exit code, if it returns."""
    name = arguments[0] if arguments else ""
    if name in BY_LAUNCHER:
        from . import commands

        return commands.run(name, arguments[1:])
    command, path = java.prepare(compiler=name == "run")
    start = ["org.flowtensor.cli.Main", *arguments]
    if name == "bench":
        from .build import locked, maven, quietly

        with locked():
            quietly(maven("test-compile"), ROOT)
        path.append(os.path.join(java.target(), "test-classes"))
        peers = os.path.join(ROOT, "toolkit", "src", "bench", "python")
        command += [f"-Dftt.home={ROOT}", f"-Dftt.bench={peers}"]
        start = ["org.flowtensor.bench.Benchmarks", *arguments[1:]]
    terminal = f"-Dftt.terminal={str(sys.stderr.isatty()).lower()}"
    return become([*command, terminal, "-cp", os.pathsep.join(path), *start])


def main() -> None:
    """Runs the command line, and exits."""
    settle_environment()
    try:
        sys.exit(run(sys.argv[1:]))
    except Refusal as refusal:
        print(refusal, file=sys.stderr)
        sys.exit(refusal.code)
    except KeyboardInterrupt:
        sys.exit(130)
