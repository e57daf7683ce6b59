"""Makes the Javadoc from the sources in the jar, and adds it to a report."""

import os
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

from . import java
from .places import Refusal, state

# Public types inherit methods from these, which would else go unlisted.
BASES = ("internal/display/Summarised.java", "optimize/internal/AbstractSolution.java")
HIDDEN = {"internal", "cli", "kernel"}


def build(jars: list[str], target: Path) -> None:
    """Writes the pages into a new folder."""
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        folder = Path(scratch)
        with zipfile.ZipFile(jars[0]) as jar:
            names = [
                name
                for name in jar.namelist()
                if name.endswith(".java")
                and (name.endswith(BASES) or not HIDDEN & set(name.split("/")))
            ]
            jar.extractall(folder, names)
        (folder / "files").write_text("\n".join(names))
        command = [
            os.path.join(java.find(compiler=True).home, "bin", "javadoc" + java.SUFFIX),
            *("-J-XX:TieredStopAtLevel=1", "-quiet", "-public", "-notimestamp", "-Xdoclint:none"),
            *("--no-platform-links", "-encoding", "UTF-8", "-windowtitle", "FlowTensor"),
            *("-cp", os.pathsep.join(jars), "-d", "pages", "@files"),
        ]
        done = subprocess.run(command, cwd=folder, capture_output=True, text=True, errors="replace")
        if done.returncode:
            raise Refusal(f"The reference could not be made:\n{done.stderr[-2000:]}")
        if not target.exists():
            (folder / "pages").rename(target)


def add_to(report: Path) -> None:
    """Copies the pages in. They are made once for each build of the jar."""
    jars = java.jars()
    pages = Path(state(), f"reference-{os.stat(jars[0]).st_mtime_ns}")
    if not pages.exists():
        pages.parent.mkdir(parents=True, exist_ok=True)
        for older in pages.parent.glob("reference-*"):
            shutil.rmtree(older, ignore_errors=True)
        build(jars, pages)
    shutil.copytree(pages, report / "reference", dirs_exist_ok=True, ignore_dangling_symlinks=True)
