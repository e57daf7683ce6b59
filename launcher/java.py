"""Finds a Java, and makes the command that runs FlowTensor in it."""

import os
import sys
from collections.abc import Iterator

from .places import CHECKOUT, ROOT, Refusal, fingerprint, state

OLDEST = 17
SUFFIX = ".exe" if sys.platform == "win32" else ""
FOLDERS_OF_JDKS = ("/usr/lib/jvm", "/Library/Java/JavaVirtualMachines")
HOMEBREW = "opt/openjdk/libexec/openjdk.jdk/Contents/Home"
ADVICE = {
    "darwin": "brew install openjdk",
    "win32": "winget install EclipseAdoptium.Temurin.21.JDK",
}.get(sys.platform, "sudo apt install openjdk-17-jdk")
NO_JDK = (
    f"FlowTensor needs a JDK, {OLDEST} or newer: '{ADVICE}', or without root "
    "'conda install -c conda-forge openjdk'; or set JAVA_HOME."
)


class Java:
    """One installation."""

    def __init__(self, home: str, version: str) -> None:
        self.home = home
        self.version = version
        first = version.split(".")[0].split("-")[0]
        self.feature = int(first) if first.isdigit() else 0
        self.java = os.path.join(home, "bin", "java" + SUFFIX)
        self.javac = os.path.join(home, "bin", "javac" + SUFFIX)


def listed(folder: str) -> list[str]:
    """The paths in a folder, in order; none if it is absent."""
    try:
        return [os.path.join(folder, name) for name in sorted(os.listdir(folder))]
    except OSError:
        return []


def at(home: str) -> Java | None:
    """The Java in a folder, by its file `release`, which is quicker than starting it."""
    try:
        with open(os.path.join(home, "release"), encoding="utf-8") as file:
            lines = [line for line in file if line.startswith("JAVA_VERSION=")]
    except OSError:
        return None
    found = Java(home, lines[0].split("=")[1].strip('"\r\n') if lines else "")
    return found if os.path.isfile(found.java) else None


def homes() -> Iterator[str]:
    """Where a Java may be, the user's own choice first."""
    if os.environ.get("JAVA_HOME"):
        yield os.environ["JAVA_HOME"]
    for folder in os.get_exec_path():
        program = os.path.join(folder, "java" + SUFFIX)
        if os.path.isfile(program):
            home = os.path.dirname(os.path.dirname(os.path.realpath(program)))
            yield home if at(home) else behind(program)
    yield from (os.path.join(sys.prefix, *part, "lib", "jvm") for part in ((), ("Library",)))
    yield from (os.path.join(prefix, HOMEBREW) for prefix in ("/opt/homebrew", "/usr/local"))
    for folder in FOLDERS_OF_JDKS:
        for home in listed(folder):
            yield from (home, os.path.join(home, "Contents", "Home"))


def behind(stand_in: str) -> str:
    """The home of the Java that a version manager's stand-in starts."""
    import subprocess

    try:
        command = [stand_in, "-XshowSettings:properties", "-version"]
        said = subprocess.run(command, capture_output=True, text=True, errors="replace").stderr
    except OSError:
        return stand_in
    return said.partition("java.home = ")[2].partition("\n")[0].strip() or stand_in


def find(compiler: bool) -> Java:
    """The first JDK that is new enough; or, if no compiler is needed, a bare runtime."""
    runtime = None
    for home in homes():
        found = at(home)
        if found and found.feature >= OLDEST:
            if os.path.isfile(found.javac):
                return found
            runtime = runtime or found
    if compiler or runtime is None:
        raise Refusal(NO_JDK)
    return runtime


def wants_cuda() -> bool:
    """Whether the user has asked for the GPU."""
    return os.environ.get("FTT_BACKEND", "").lower() == "cuda"


def target() -> str:
    """The folder of the jar."""
    if not CHECKOUT:
        return ROOT
    return os.path.join(ROOT, "toolkit", "target", *(["cuda"] if wants_cuda() else []))


def is_old_system() -> bool:
    """Whether the newest OpenBLAS cannot load: it needs glibc 2.34, or macOS 15."""
    if sys.platform == "darwin":
        return int(os.uname().release.split(".")[0]) < 24
    try:
        version = (os.confstr("CS_GNU_LIBC_VERSION") or "").split()[-1]
        return [int(part) for part in version.split(".")[:2]] < [2, 34]
    except (AttributeError, IndexError, OSError, ValueError):
        return False


def jars() -> list[str]:
    """The class path, our jar first."""
    ours = [
        path
        for path in listed(target())
        if os.path.basename(path).startswith("flowtensor-")
        and path.endswith(".jar")
        and path[-5].isdigit()
    ]
    others = listed(os.path.join(target(), "lib"))
    older = listed(os.path.join(target(), "lib-older"))
    if older and is_old_system() and not wants_cuda():
        replaced = ("openblas-", "javacpp-")
        others = older + [p for p in others if not os.path.basename(p).startswith(replaced)]
    if not ours:
        raise Refusal(f"{target()} has no jar of FlowTensor. Install it again.")
    return ours[:1] + others


def options(java: Java) -> list[str]:
    """Java's options, without the user's own."""
    chosen = ["-Djava.awt.headless=true", "-Dfile.encoding=UTF-8", "-XX:MaxRAMPercentage=70"]
    chosen += ["--enable-native-access=ALL-UNNAMED", "-Xlog:disable"]
    if java.feature >= 23:
        chosen.append("--sun-misc-unsafe-memory-access=allow")
    names = ("FTT_JAVA_OPTS", "JAVA_TOOL_OPTIONS", "JDK_JAVA_OPTIONS", "_JAVA_OPTIONS")
    own = " ".join(os.environ.get(name, "") for name in names)
    # Fresh pages are slow to touch: a small young generation and large pages save a third of a fit.
    if "GC" not in own:
        chosen += ["-XX:+UseParallelGC", *([] if "-Xm" in own else ["-XX:MaxNewSize=256m"])]
    if os.path.isdir("/sys/kernel/mm/transparent_hugepage"):
        chosen.append("-XX:+UseTransparentHugePages")
    return chosen


def command(java: Java, path: list[str]) -> list[str]:
    """Java with its options. The user's own come last, and so win."""
    chosen = options(java)
    fits = fingerprint(" ".join([java.home, java.version, *path]))
    archive = os.path.join(state(), f"classes-{fits}.jsa")
    if not os.path.exists(archive) or os.path.getmtime(archive) < os.path.getmtime(path[0]):
        from .build import archive_classes

        archive_classes([java.java, *chosen, "-cp", os.pathsep.join(path)], archive, path[0])
    if os.path.exists(archive) and os.path.getsize(archive):
        chosen.append(f"-XX:SharedArchiveFile={archive}")
    return [java.java, *chosen, *os.environ.get("FTT_JAVA_OPTS", "").split()]


def is_fresh() -> bool:
    """Whether the jar is newer than all that it is built from."""
    if not CHECKOUT:
        return True
    try:
        built = os.stat(os.path.join(target(), "built")).st_mtime_ns
    except OSError:
        return False
    names = ("pom.xml", "toolkit/pom.xml", "toolkit/src/main", "toolkit/src/kernel", "datasets")
    left = [os.path.join(ROOT, name) for name in names]
    while left:
        path = left.pop()
        if os.stat(path).st_mtime_ns > built:
            return False
        if not path.endswith(".java") and os.path.isdir(path):
            left += [entry.path for entry in os.scandir(path)]
    return True


def prepare(compiler: bool) -> tuple[list[str], list[str]]:
    """Builds what is stale. Returns Java's command and the class path."""
    if wants_cuda():
        from .gpu import require

        require()
    if not is_fresh():
        from .build import build_jar

        build_jar()
    path = jars()
    return command(find(compiler), path), path
