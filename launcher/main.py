"""`ftt`: in a checkout it builds what is stale, and then it runs a command."""

import os
import sys

from . import java, places
from .places import ROOT, Refusal, become

SMALL_BYTES = 5e6
BY_LAUNCHER = ("reproduce", "lab", "install-kernel", "kernel", "test", "doctor")


def settle_environment() -> None:
    """What Java and the notebooks need of it."""
    # Notebooks and tests run in folders of their own.
    if os.environ.get("FTT_DATA"):
        os.environ["FTT_DATA"] = os.path.abspath(os.environ["FTT_DATA"])
    # With no locale, Java cannot name a file that has an accent.
    if sys.platform == "linux" and sys.flags.utf8_mode:
        os.environ["LC_ALL"] = "C.UTF-8"


def is_small(arguments: list[str]) -> bool:
    """Whether this is an assignment of a few MB, on a machine with few cores.

    It ends before the optimising compiler could repay the core that it takes from the solver.
    """
    if arguments[:1] != ["assign"] or "--synthetic-demand" in arguments:
        return False
    cache = os.environ.get("FTT_CACHE") or os.path.dirname(places.cache())
    folders = ("", os.environ.get("FTT_DATA", ""), cache)
    named = [
        os.path.join(folder, word.partition("=")[2] or word)
        for before, word in zip(arguments, arguments[1:], strict=False)
        for folder in folders
        if before != "--out"
    ]
    # A network file stands for its folder, where its trips are.
    named += [os.path.dirname(path) or "." for path in named if os.path.isfile(path)]
    files = {file for path in named for file in java.listed(path) if os.path.isfile(file)}
    return (os.cpu_count() or 1) <= 4 and sum(map(os.path.getsize, files)) < SMALL_BYTES


def run(arguments: list[str]) -> int:
    """Returns the exit code, if it returns."""
    name = arguments[0] if arguments else ""
    if name in BY_LAUNCHER:
        from . import commands

        return commands.run(name, arguments[1:])
    command, path = java.prepare(compiler=name == "run")
    if is_small(arguments):
        command.insert(1, "-XX:TieredStopAtLevel=1")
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
