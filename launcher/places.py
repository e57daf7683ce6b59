"""Where FlowTensor's files are: in a checkout, in a distribution, or in a Python environment.

Every command imports this, so it keeps to modules that load at once.
"""

import os
import sys
import zlib

PACKAGE = os.path.dirname(os.path.realpath(__file__))
INSTALLED = os.path.isdir(os.path.join(PACKAGE, "lib"))
ROOT = PACKAGE if INSTALLED else os.path.dirname(PACKAGE)
CHECKOUT = os.path.isfile(os.path.join(ROOT, "pom.xml"))


class Refusal(Exception):
    """Something is missing or wrong. The message is for the user, and the code for the shell."""

    def __init__(self, message: str, code: int = 1) -> None:
        super().__init__(message)
        self.code = code


def fingerprint(text: str) -> str:
    """A short name for a long text."""
    return f"{zlib.crc32(os.fsencode(text)):08x}"


def cache() -> str:
    """A folder of the user's for this copy of FlowTensor."""
    base = os.environ.get("XDG_CACHE_HOME") or os.path.join(os.path.expanduser("~"), ".cache")
    return os.path.join(base, "flowtensor", f"launcher-{fingerprint(ROOT)}")


def state() -> str:
    """The folder of the launcher's own files."""
    return os.path.join(ROOT, ".ftt") if not INSTALLED and os.access(ROOT, os.W_OK) else cache()


def module(python: str, name: str) -> list[str]:
    """The command that runs one of this package's modules in another Python."""
    start = (
        "import sys; sys.path = [*filter(None, sys.path), sys.argv.pop(1)]; import runpy;"
        "runpy.run_module(sys.argv.pop(1), run_name='__main__')"
    )
    return [python, "-c", start, os.path.dirname(PACKAGE), f"{__package__}.{name}"]


def become(command: list[str]) -> int:
    """Hands this process over to a command. Windows cannot, so there it returns the exit code."""
    sys.stdout.flush()
    if sys.platform != "win32":
        os.execv(command[0], command)
    import subprocess

    return subprocess.call(command)
