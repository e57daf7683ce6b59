"""Registers the kernel "Java (FlowTensor)" in the running Python environment."""

import json
import os
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent


def jars() -> list[Path]:
    """The toolkit's jar and the libraries that it needs."""
    target = ROOT / "toolkit" / "target"
    return [*target.glob("flowtensor-*.jar"), *sorted(target.glob("lib/*.jar"))]


def register(java: str) -> None:
    """Writes the kernelspec. It starts JJava's jar itself, so that one JVM runs, not two."""
    kernels = Path(sys.prefix) / "share" / "jupyter" / "kernels"
    scripts = ROOT / "toolkit" / "target" / "classes" / "org" / "flowtensor" / "notebook"
    spec = {
        "argv": [
            java,
            "--add-opens=jdk.jshell/jdk.jshell=ALL-UNNAMED",
            "-Djava.awt.headless=true",
            "-Dfile.encoding=UTF-8",
            f"-Djava.util.logging.config.file={ROOT / 'launcher' / 'logging.properties'}",
            "-XX:MaxRAMPercentage=70",
            *os.environ.get("FTT_JAVA_OPTS", "").split(),
            "-jar",
            str(kernels / "java" / "jjava.jar"),
            "{connection_file}",
        ],
        "display_name": "Java (FlowTensor)",
        "language": "java",
        "interrupt_mode": "message",
        "env": {
            "JJAVA_CLASSPATH": os.pathsep.join(map(str, jars())),
            "JJAVA_STARTUP_SCRIPTS_PATH": os.pathsep.join(
                str(scripts / name) for name in ("imports.jsh", "jjava.jsh")
            ),
        },
    }
    write_atomically(kernels / "flowtensor" / "kernel.json", json.dumps(spec, indent=2))


def write_atomically(path: Path, text: str) -> None:
    """Writes a text file whole or not at all."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{path.name}.{os.getpid()}.part")
    draft.write_text(text, encoding="utf-8")
    draft.replace(path)


if __name__ == "__main__":
    register(sys.argv[1])
