"""Builds the jar for a wheel, and adds it, its libraries and the lessons to the package."""

import platform
import sys
import sysconfig
from pathlib import Path
from typing import Any

from hatchling.builders.hooks.plugin.interface import BuildHookInterface


class JarHook(BuildHookInterface[Any]):
    """The libraries are the building machine's, so the wheel is for its platform."""

    def initialize(self, version: str, build_data: dict[str, Any]) -> None:
        """Hatchling calls this before it gathers the files."""
        if version == "editable":
            sys.exit("An editable install would not follow the Java source; use ./ftt.")
        sys.path.insert(0, self.root)
        from launcher import build, java
        from launcher.places import Refusal

        try:
            if java.wants_cuda():
                raise Refusal("A wheel has the CPU's libraries only; unset FTT_BACKEND.")
            build.build_jar()
            jar = Path(java.jars()[0])
        except Refusal as refusal:
            sys.exit(str(refusal))
        root = Path(self.root)
        files = {path: path.name for path in (jar, jar.parent / "lib", jar.parent / "lib-older")}
        for pattern in ("notebooks/*.ipynb", "notebooks/case-studies/*.ipynb", "docs/*"):
            files |= {path: path.relative_to(root).as_posix() for path in root.glob(pattern)}
        build_data["force_include"] |= {str(p): f"flowtensor/{name}" for p, name in files.items()}
        build_data["pure_python"] = False
        system = sysconfig.get_platform().replace("universal2", platform.machine())
        build_data["tag"] = "py3-none-" + system.replace("-", "_").replace(".", "_")
