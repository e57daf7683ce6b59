"""`ftt doctor`: says what is present, and what to do about what is not. It installs nothing."""

import os
import platform
import shutil
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from . import gpu, java
from .places import CHECKOUT, INSTALLED, ROOT, Refusal, cache, state


def jdk() -> str:
    """The Java that would run."""
    found = java.find(compiler=True)
    return f"{found.version} in {found.home}"


def jar() -> str:
    """Whether the toolkit is there, or can be built."""
    if java.is_fresh():
        return java.jars()[0]
    if shutil.which("mvn") is None:
        raise Refusal("Building needs Maven: 'sudo apt install maven' or 'brew install maven'.")
    return "the next command builds it with Maven"


def dense() -> str:
    """What Java itself finds: its native libraries, fonts and heap."""
    if not java.is_fresh():
        return "not known until the jar is built"
    found = java.find(compiler=False)
    options = [*java.options(found), *os.environ.get("FTT_JAVA_OPTS", "").split()]
    path = os.pathsep.join(java.jars())
    command = [found.java, *options, "-cp", path, "org.flowtensor.cli.Checkup"]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", errors="replace")
    if done.returncode:
        raise Refusal(done.stderr.strip())
    return done.stdout.strip()


def kernel() -> str:
    """Whether Jupyter can start it."""
    if not INSTALLED:
        made = any(Path(folder, "venv").is_dir() for folder in (state(), cache()))
        return "in a private environment" if made else "'ftt lab' installs it"
    from jupyter_client.kernelspec import KernelSpecManager

    place = KernelSpecManager().find_kernel_specs().get("flowtensor")
    if place is None:
        raise Refusal("Jupyter does not see the kernel; run 'ftt install-kernel'.")
    return place


def data() -> str:
    """Where public data come from."""
    folder = os.environ.get("FTT_DATA")
    if folder and not os.path.isdir(folder):
        raise Refusal(f"FTT_DATA names {folder}, which is no folder. Correct it, or unset it.")
    offline = os.environ.get("FTT_OFFLINE", "0") not in ("", "0")
    return (f"{folder}, then " if folder else "") + ("the cache" if offline else "by download")


def graphics_card() -> str:
    """Only a user who asked for the GPU has something to do."""
    if java.wants_cuda():
        gpu.require()
    why = gpu.found()
    return f"not usable: {why}" if why else "usable, with FTT_BACKEND=cuda in a checkout"


def examine() -> int:
    """Prints a line for each part. Returns 1 if one needs the user."""
    kind = "a checkout" if CHECKOUT else "installed" if INSTALLED else "a distribution"
    system = " ".join([platform.system(), platform.machine(), *platform.libc_ver()]).strip()
    print(f"FlowTensor  {kind} in {ROOT}\nPython      {sys.version.split()[0]} on {system}")
    parts: dict[str, Callable[[], str]] = {
        "JDK": jdk,
        "jar": jar,
        "in Java": dense,
        "kernel": kernel,
        "data": data,
        "GPU": graphics_card,
    }
    code = 0
    for name, check in parts.items():
        try:
            print(f"{name:<12}{check()}")
        except Refusal as refusal:
            print(f"{name:<12}TO DO: {refusal}")
            code = 1
    return code
