"""What is made once: the jar, its archive of classes, and an environment for Jupyter."""

import errno
import os
import shutil
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from . import java
from .places import CHECKOUT, INSTALLED, PACKAGE, ROOT, Refusal, cache, state


def try_lock(handle: int) -> bool:
    """Whether this process may go on. Where a file system has no locks, all may."""
    try:
        if sys.platform == "win32":
            import msvcrt

            msvcrt.locking(handle, msvcrt.LK_NBLCK, 1)
        else:
            import fcntl

            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
    except OSError as error:
        return error.errno not in (errno.EAGAIN, errno.EACCES)
    return True


@contextmanager
def locked() -> Iterator[Path]:
    """Holds the launcher's folder. The system frees the lock when its owner ends."""
    folder = Path(state())
    folder.mkdir(parents=True, exist_ok=True)
    with (folder / "in-use").open("a") as file:
        waited = 0
        while not try_lock(file.fileno()):
            waited += 1
            if waited == 10:
                print("Waiting for another ftt to finish building...", file=sys.stderr)
            time.sleep(0.2)
        if not INSTALLED and sys.prefix == sys.base_prefix:
            (folder / "python").write_bytes(os.fsencode(sys.executable) + b"\n")
        yield folder


def quietly(command: list[str], folder: str | None = None) -> None:
    """Runs a command, and shows its output only if it fails."""
    log = Path(state()) / "last.log"
    with log.open("wb") as out:
        done = subprocess.run(command, cwd=folder, stdin=subprocess.DEVNULL, stdout=out, stderr=out)
    if done.returncode:
        end = "\n".join(log.read_text(errors="replace").splitlines()[-40:])
        raise Refusal(f"{end}\nThat step failed; its whole output is in {log}.")


def maven(*arguments: str) -> list[str]:
    """Maven's command, to run in the checkout. It also sets Maven's environment."""
    if not CHECKOUT:
        raise Refusal("This needs a checkout of the source, and FlowTensor was installed.", 2)
    os.environ["JAVA_HOME"] = java.find(compiler=True).home
    program = shutil.which("mvn")
    if program is None:
        raise Refusal("Building needs Maven: 'sudo apt install maven' or 'brew install maven'.")
    # A build is too short for the optimising compiler to repay its work.
    os.environ["MAVEN_OPTS"] = "-XX:TieredStopAtLevel=1 " + os.environ.get("MAVEN_OPTS", "")
    profiles = ["-Pcuda"] if java.wants_cuda() else []
    return [program, "-B", "-ntp", "-Dftt.quick", *profiles, *arguments]


def build_jar() -> None:
    """Builds the checkout, unless another launcher just has."""
    if not os.access(ROOT, os.W_OK):
        raise Refusal(f"{ROOT} is not writable; work in a copy of the checkout.")
    with locked() as folder:
        if java.is_fresh():
            return
        command = maven("-Dmaven.test.skip=true", "package")
        if sys.stderr.isatty():
            print("Building FlowTensor...", file=sys.stderr)
        # The stamp is of the start, so that an edit made meanwhile is built next time.
        (folder / "building").touch()
        target = Path(java.target())
        for stale in (target / "built", *target.glob("*.jar")):
            stale.unlink(missing_ok=True)
        for name in ("lib", "lib-older", "classes"):
            shutil.rmtree(target / name, ignore_errors=True)
        quietly(command, ROOT)
        shutil.move(folder / "building", target / "built")


def archive_classes(command: list[str], archive: str, jar: str) -> None:
    """Saves the classes of a typical run, which Java then maps. Without them all still works."""
    with suppress(OSError), locked() as folder:
        made = os.path.getmtime(jar)
        if os.path.exists(archive) and os.path.getmtime(archive) >= made:
            return
        for old in folder.glob("classes*.jsa"):
            if old.stat().st_mtime < made:
                old.unlink()
        draft = Path(archive + ".part")
        draft.unlink(missing_ok=True)
        subprocess.run(
            [*command, f"-XX:ArchiveClassesAtExit={draft}", "org.flowtensor.cli.Rehearsal"],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            env={**os.environ, "FTT_BACKEND": "cpu"},
        )
        draft.touch()
        # A jar from a machine whose clock was ahead must not look newer for ever.
        os.utime(draft, (max(time.time(), made + 1),) * 2)
        draft.replace(archive)


def has_links(folder: Path) -> bool:
    """Whether a folder can hold symbolic links, as Google Drive and exFAT cannot."""
    with tempfile.TemporaryDirectory(dir=folder) as scratch:
        try:
            Path(scratch, "link").symlink_to(".")
        except OSError:
            return False
    return True


def python(*locks: str) -> str:
    """A Python that has Jupyter: the present one, or a private one with these lock files in it."""
    if INSTALLED:
        return sys.executable
    with locked() as folder:
        venv = (folder if has_links(folder) else Path(cache())) / "venv"
        program = venv / ("Scripts/python.exe" if sys.platform == "win32" else "bin/python")
        for name in locks:
            lock, copy = Path(PACKAGE, name), venv / name
            if program.exists() and copy.exists() and copy.read_bytes() == lock.read_bytes():
                continue
            print(f"Installing launcher/{name} into {venv}...", file=sys.stderr)
            if not program.exists():
                try:
                    import ensurepip  # noqa: F401
                except ImportError as error:
                    advice = "'sudo apt install python3-venv'"
                    raise Refusal(f"This Python cannot make environments: {advice}.") from error
                quietly([sys.executable, "-m", "venv", "--clear", str(venv)])
            quietly([str(program), "-m", "pip", "install", "-r", str(lock)])
            shutil.copyfile(lock, copy)
    return str(program)
