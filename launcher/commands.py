"""The commands that need more than Java."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

from . import build, java, lessons
from .places import INSTALLED, ROOT, Refusal, become, module

TEST_USAGE = (
    "Usage: ftt test [--quick]. "
    "--quick leaves out Spark, the public data and all notebooks but one."
)


def jupyter(*more: str) -> str:
    """A Python with Jupyter and our kernel."""
    java.prepare(compiler=True)
    python = build.python("requirements.txt", *more)
    os.environ["PATH"] = os.path.dirname(python) + os.pathsep + os.environ.get("PATH", "")
    if not INSTALLED and subprocess.call([*module(python, "kernel"), "--private"]):
        raise Refusal("The kernel could not be registered.")
    return python


def lab(arguments: list[str]) -> int:
    """Opens JupyterLab on the lessons."""
    python = jupyter()
    folder = lessons.folder()
    print(f"The lessons are in {folder}", file=sys.stderr)
    os.chdir(folder)
    options = [
        "--ip=127.0.0.1",
        "--MappingKernelManager.default_kernel_name=flowtensor",
        "--LabApp.extension_manager=readonly",
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
        *([] if INSTALLED else ["--KernelSpecManager.allowed_kernelspecs=flowtensor"]),
        *(["--allow-root"] if hasattr(os, "geteuid") and os.geteuid() == 0 else []),
    ]
    given = {each.partition("=")[0] for each in arguments}
    options = [each for each in options if each.partition("=")[0] not in given]
    return become([python, "-m", "jupyterlab", *options, *arguments])


def test(arguments: list[str]) -> int:
    """Every check. The notebooks run beside Maven, since neither keeps every core busy."""
    if arguments not in ([], ["--quick"]):
        raise Refusal(TEST_USAGE, 2)
    maven = build.maven("-Pchecks", "-Dftt.skipPublicData=true" if arguments else "-Pspark", "test")
    # A notebook ends before the optimising compiler could repay the core that it takes from Maven.
    os.environ["FTT_JAVA_OPTS"] = "-XX:TieredStopAtLevel=1 " + os.environ.get("FTT_JAVA_OPTS", "")
    python = jupyter("requirements-checks.txt")
    os.chdir(ROOT)
    sources = ["launcher", "toolkit/src/bench/python"]
    scripts = ["ftt", ".ci/run", ".ci/compare-api", ".ci/check-wheel", "binder/postBuild"]
    for check in (["ruff", "format", "--check"], ["ruff", "check"], ["mypy"]):
        if subprocess.call([python, "-m", *check, *sources]):
            return 1
    if subprocess.call(["shellcheck", *scripts]):
        return 1
    report = Path(ROOT, "build", "test")
    shutil.rmtree(report, ignore_errors=True)
    with subprocess.Popen(maven) as tests:
        chosen = ["00-start-here"] if arguments else []
        failed = subprocess.call([*module(python, "reproduce"), "--out", str(report), *chosen])
        if not failed and not tests.poll():
            whole = {**os.environ, "FTT_TEST_REPORT": "" if arguments else str(report)}
            discover = ["unittest", "discover", "-s", "launcher", "-t", "."]
            failed = subprocess.call([python, "-m", *discover], env=whole)
    return int(bool(failed or tests.returncode))


def run(name: str, arguments: list[str]) -> int:
    """Returns the exit code, if it returns."""
    if name == "lab":
        return lab(arguments)
    if name == "test":
        return test(arguments)
    if name == "doctor":
        from .doctor import examine

        return examine()
    if name == "kernel" and INSTALLED:
        from .kernel import start

        return start(arguments)
    if name == "kernel":
        raise Refusal("Jupyter starts the kernel; see 'ftt lab' or 'ftt install-kernel'.", 2)
    return become(
        [*module(jupyter(), "reproduce" if name == "reproduce" else "kernel"), *arguments]
    )
