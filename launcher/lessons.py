"""Gives the user a copy of the lessons to work in."""

import hashlib
import json
import os
from pathlib import Path

from .files import write_atomically
from .places import CHECKOUT, ROOT, Refusal

RECORD = ".copied.json"


def digest(content: bytes) -> str:
    """What a copy is known by."""
    return hashlib.sha256(content).hexdigest()


def copy(source: Path, target: Path) -> None:
    """Adds the lessons that are absent, and renews those that are still as they were copied."""
    record = target / RECORD
    try:
        copied = dict(json.loads(record.read_text(encoding="utf-8")))
    except (OSError, TypeError, ValueError):
        copied = {}
    for lesson in (*source.glob("*.ipynb"), *source.glob("case-studies/*.ipynb")):
        name = lesson.relative_to(source).as_posix()
        own = target / name
        if not os.path.lexists(own) or (
            own.is_file() and digest(own.read_bytes()) == copied.get(name)
        ):
            write_atomically(own, lesson.read_text(encoding="utf-8"))
            copied[name] = digest(own.read_bytes())
    write_atomically(record, json.dumps(copied, indent=1))


def folder() -> Path:
    """The folder to open: a checkout's own, or else a copy."""
    source = Path(ROOT, "notebooks")
    chosen = os.environ.get("FTT_LESSONS")
    if not chosen and CHECKOUT and os.access(source, os.W_OK):
        return source
    target = Path(chosen or Path.home() / "flowtensor-lessons").absolute()
    try:
        copy(source, target)
    except OSError as error:
        raise Refusal(f"{error}. Name a folder that you can write in FTT_LESSONS.", 2) from error
    return target
