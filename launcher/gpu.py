"""Whether ND4J's CUDA backend can run here, found out before its 600 MB are downloaded."""

import ctypes
import subprocess
import sys

from .places import CHECKOUT, Refusal

OLDEST_DRIVER = (450, 80)
CAPABILITIES = ((3, 7), (8, 9))
LIBRARIES = (
    ("cudart64_110", "cublas64_11", "cusolver64_11", "cusparse64_11")
    if sys.platform == "win32"
    else ("libcudart.so.11.0", "libcublas.so.11", "libcusolver.so.11", "libcusparse.so.11")
)


def numbers(version: str) -> tuple[int, ...]:
    """The first two numbers of a version; none if it is not known."""
    return tuple(int(part) for part in version.strip().split(".")[:2] if part.isdigit())


def listing() -> str:
    """The driver's list of cards. An old driver does not know their compute capability."""
    for fields in ("name,driver_version,compute_cap", "name,driver_version"):
        try:
            command = ["nvidia-smi", f"--query-gpu={fields}", "--format=csv,noheader"]
            return subprocess.run(command, capture_output=True, text=True, check=True).stdout
        except (OSError, subprocess.CalledProcessError):
            continue
    return ""


def loads(library: str) -> bool:
    """Whether the system's loader finds it."""
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True


def obstacle(cards: str, absent: list[str]) -> str:
    """Why the first of these cards cannot serve; empty if it can."""
    if "," not in cards:
        return "this machine has no NVIDIA GPU that nvidia-smi can see"
    name, driver, capability, *_ = [*cards.strip().splitlines()[0].split(","), ""]
    if numbers(capability) and not CAPABILITIES[0] <= numbers(capability) <= CAPABILITIES[1]:
        return f"the {name} has compute capability{capability}, and ND4J has code for 3.7 to 8.9"
    if numbers(driver) < OLDEST_DRIVER:
        return f"the driver is{driver}, and CUDA 11 needs 450.80 or newer"
    if absent:
        return f"{', '.join(absent)} did not load: install CUDA 11, for which CUDA 12 cannot serve"
    return ""


def found() -> str:
    """The obstacle on this machine."""
    return obstacle(listing(), [each for each in LIBRARIES if not loads(each)])


def require() -> None:
    """Refuses to go on unless the GPU can be used."""
    if why := found() or ("" if CHECKOUT else "only a checkout can build for CUDA"):
        raise Refusal(f"FTT_BACKEND is cuda, but {why}. Unset it to use the CPU.", 2)
