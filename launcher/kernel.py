"""`ftt install-kernel`: adds the kernel "Java (FlowTensor)" to your own Jupyter."""

import argparse
import hashlib
import json
import os
import shutil
import site
import subprocess
import sys
import tempfile
import zipfile
from pathlib import Path

from . import java
from .files import write_atomically
from .places import PACKAGE, Refusal, become, state

KERNELS = Path("share") / "jupyter" / "kernels"
LOGGING = Path(PACKAGE, "logging.properties")
SOURCES = "sources/org/flowtensor/kernel/"
SCRIPTS = ("imports.jsh", "jjava.jsh")


def jjava() -> Path:
    """The jar that pip has installed, in this environment or for this user."""
    for prefix in (sys.prefix, site.getuserbase(), sys.base_prefix, "/usr/local"):
        if (jar := Path(prefix, KERNELS, "java", "jjava.jar")).exists():
            return jar
    raise Refusal("The kernel needs JJava, which is absent; run 'pip install jjava==1.0a8'.")


def compiled(ours: Path, stock: Path) -> Path:
    """The jar of our subclass of JJava, compiled from the sources in `ours` if those changed."""
    with zipfile.ZipFile(ours) as jar:
        names = [name for name in jar.namelist() if name.startswith(SOURCES) and "." in name]
        sources = {Path(name).name: jar.read(name) for name in sorted(names)}
    stamp = hashlib.sha256(b"".join(sources.values()) + str(stock.stat().st_size).encode())
    target = Path(state()) / f"kernel-{stamp.hexdigest()[:12]}.jar"
    if target.exists():
        return target
    target.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=target.parent) as scratch:
        folder = Path(scratch)
        for name, text in sources.items():
            (folder / name).write_bytes(text)
        javac = java.find(compiler=True).javac
        options = [
            "--release",
            "17",
            "-proc:none",
            "-encoding",
            "UTF-8",
            "-nowarn",
            "-d",
            "classes",
        ]
        path = os.pathsep.join(map(str, (ours, stock)))
        subprocess.run([javac, *options, "-cp", path, *sources], cwd=folder, check=True)
        Path(shutil.make_archive(str(folder / "new"), "zip", folder / "classes")).replace(target)
    return target


def specify(command: list[str], jars: list[Path], logging: Path, ours: Path) -> str:
    """The text of kernel.json, with the start-up scripts of the jar `ours`.

    Java is started directly, and not by JJava's launcher, so that one JVM runs and not two.
    """
    with zipfile.ZipFile(ours) as jar:
        scripts = [jar.read(f"org/flowtensor/notebook/{name}").decode() for name in SCRIPTS]
    kept = [name for name in ("FTT_BACKEND",) if os.environ.get(name)]
    spec = {
        "argv": [
            *command,
            "--add-opens=jdk.jshell/jdk.jshell=ALL-UNNAMED",
            f"-Djava.util.logging.config.file={logging}",
            "-cp",
            os.pathsep.join(map(str, jars)),
            "org.flowtensor.kernel.Kernel",
            "{connection_file}",
        ],
        "display_name": "Java (FlowTensor)",
        "language": "java",
        "interrupt_mode": "message",
        "env": {
            "JJAVA_STARTUP_SCRIPT": "\n".join(scripts),
            **{name: os.environ[name] for name in kept},
        },
    }
    return json.dumps(spec, indent=2)


def install(folder: Path, command: list[str], jars: list[Path]) -> None:
    """Writes a kernel with copies of all its files, so that it outlives this folder."""
    folder.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=folder.parent.parent) as scratch:
        draft = Path(scratch) / "new"
        draft.mkdir()
        for file in (*jars, LOGGING):
            shutil.copy(file, draft)
        # The archive of classes fits only the jars in their first place.
        command = [part for part in command if not part.startswith("-XX:SharedArchiveFile=")]
        copies = [folder / jar.name for jar in jars]
        (draft / "kernel.json").write_text(specify(command, copies, folder / LOGGING.name, jars[0]))
        if folder.exists():
            folder.rename(Path(scratch) / "old")
        draft.rename(folder)


def prepared() -> tuple[list[str], list[Path]]:
    """Java's command, and the kernel's class path."""
    command, path = java.prepare(compiler=True)
    jars = [*map(Path, path), jjava()]
    try:
        return command, [*jars, compiled(jars[0], jars[-1])]
    except (OSError, subprocess.CalledProcessError) as error:
        raise Refusal(f"The kernel could not be compiled ({error}). See 'ftt doctor'.") from error


def start(arguments: list[str]) -> int:
    """Becomes the kernel. A wheel's kernel.json cannot know where Java is, so it names this."""
    command, jars = prepared()
    spec = json.loads(specify(command, jars, LOGGING, jars[0]))
    os.environ.update(spec["env"])
    return become([*spec["argv"][:-1], *arguments])


def main() -> int:
    """Returns the exit code."""
    parser = argparse.ArgumentParser(prog="ftt install-kernel", description=__doc__)
    parser.add_argument(
        "--prefix", type=Path, metavar="DIR", help="a Python environment, in place of your home"
    )
    parser.add_argument("--private", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    try:
        command, jars = prepared()
    except Refusal as refusal:
        print(refusal, file=sys.stderr)
        return refusal.code
    if arguments.private:
        spec = Path(sys.prefix) / KERNELS / "flowtensor" / "kernel.json"
        write_atomically(spec, specify(command, jars, LOGGING, jars[0]))
        return 0
    from jupyter_core.paths import jupyter_data_dir

    prefix = arguments.prefix
    kernels = prefix.resolve() / KERNELS if prefix else Path(jupyter_data_dir()) / "kernels"
    try:
        install(kernels / "flowtensor", command, jars)
    except OSError as error:
        print(f"{error}. Name a place that you can write to with --prefix.", file=sys.stderr)
        return 2
    print(f'Installed "Java (FlowTensor)" in {kernels / "flowtensor"}')
    return 0


if __name__ == "__main__":
    sys.exit(main())
