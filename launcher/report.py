"""Keeps the folder that `ftt reproduce` writes. A notebook owns the files in its record."""

import csv
import json
import os
from dataclasses import asdict
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from . import front, pages
from .execute import Item, Outcome, describe, read
from .files import write_atomically

MARKER = ".ftt-report"
RECORDS = ".records"
ENDINGS = {"figures": (".png", ".svg", ".pdf"), "tables": (".csv", ".tex")}


def outcomes(folder: Path) -> dict[str, Outcome]:
    """What the report holds, by notebook."""
    found = {}
    for path in sorted((folder / RECORDS).glob("*.json")):
        try:
            record = json.loads(path.read_text(encoding="utf-8"))
            items = [Item(**item) for item in record.pop("items")]
            found[record["name"]] = Outcome(**record, items=items)
        except (ValueError, TypeError, KeyError) as error:
            raise OSError(f"{path} is damaged. Delete it, and run its notebook again.") from error
    return found


def prepare(folder: Path) -> None:
    """Makes the folder a report. One of release 0.1.0 gets records of what it holds."""
    earlier = (folder / "claims.csv").exists() and not (folder / RECORDS).exists()
    (folder / RECORDS).mkdir(parents=True, exist_ok=True)
    (folder / MARKER).touch()
    if not earlier:
        return
    with (folder / "claims.csv").open(encoding="utf-8", newline="") as file:
        claims = list(csv.reader(file))[1:]
    for path in folder.glob("*.ipynb"):
        if path.with_suffix(".html").exists():
            notebook = read(path)
            outcome = describe(path.stem, notebook)
            shown = (output for cell in notebook.cells for output in cell.get("outputs", []))
            outcome.status = "failed" if any("traceback" in each for each in shown) else "passed"
            outcome.claims = [row[1:] for row in claims if row[:1] == [path.stem]]
            for png in sorted((folder / "figures").glob(f"{path.stem}-[0-9][0-9]*.png")):
                outcome.items.append(Item(f"figures/{png.stem}", "", ""))
                outcome.files += [f"figures/{png.stem}{ending}" for ending in ENDINGS["figures"]]
            save_record(outcome, folder)


def save_record(outcome: Outcome, folder: Path) -> None:
    """Stores what the front page needs of a notebook."""
    write_atomically(folder / RECORDS / f"{outcome.name}.json", json.dumps(asdict(outcome)))


def add(outcome: Outcome, notebook: NotebookNode, scratch: Path, folder: Path) -> None:
    """Replaces one notebook's part. A skipped notebook keeps the part that it has."""
    held = outcomes(folder)
    before = held.pop(outcome.name, None)
    if outcome.status == "skipped" and before is not None:
        return
    taken = {item.anchor for other in held.values() for item in other.items}
    for item in outcome.items:
        kind, stem = item.stem.split("/")
        if item.anchor and (item.anchor in taken or not outcome.sections):
            item.anchor = f"{outcome.name}-{item.anchor}"
        taken.add(item.anchor)
        names = [f"{outcome.name}-{stem}"] if kind == "figures" else []
        for name in names + ([item.anchor] if item.anchor else []):
            for ending in ENDINGS[kind]:
                outcome.files.append(f"{kind}/{name}{ending}")
                copy(scratch / kind / f"{stem}{ending}", folder / outcome.files[-1])
            item.stem = f"{kind}/{name}"
    if outcome.status != "skipped":
        page, linked = pages.lesson(outcome.name, outcome.title, notebook)
        write_atomically(folder / f"{outcome.name}.ipynb", nbformat.writes(notebook))
        write_atomically(folder / f"{outcome.name}.html", page)
        hold_places(linked, folder)
    save_record(outcome, folder)
    for stale in set(before.files if before else []) - set(outcome.files):
        if (folder / stale).resolve().parent.parent == folder:
            (folder / stale).unlink(missing_ok=True)


def copy(source: Path, target: Path) -> None:
    """Copies a file whole or not at all."""
    target.parent.mkdir(exist_ok=True)
    draft = target.with_name(f".{os.getpid()}.part")
    draft.write_bytes(source.read_bytes())
    draft.replace(target)


def hold_places(names: set[str], folder: Path) -> None:
    """Gives each notebook that has no page yet one that says so, so that no link is dead."""
    for name in names:
        if "/" not in name and not (folder / f"{name}.html").exists():
            write_atomically(folder / f"{name}.html", pages.placeholder(name))


def write_front(folder: Path) -> None:
    """Writes the index and the list of claims, from all records."""
    held = list(outcomes(folder).values())
    held.sort(key=lambda outcome: outcome.name)
    page, linked = front.index(held, (folder / "reference").is_dir())
    hold_places(linked, folder)
    write_atomically(folder / "claims.csv", front.claims_csv(held))
    write_atomically(folder / "index.html", page)
