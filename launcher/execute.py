"""Runs one notebook in the real kernel, and gathers its figures, tables and claims."""

import json
import os
import re
import time
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from nbformat import NotebookNode

CELL_SECONDS = 3600
FOLDED_CODE = re.compile(r"<details>.*?</details>", re.DOTALL)
JAVA = re.compile(r"^```java\n(.*?)\n```", re.DOTALL | re.MULTILINE)
CAPTION = re.compile(r"\*\*(Figure|Table) ([A-Z]?\d+[a-z]?)[.:]\*\*\s*(.*)", re.DOTALL)


@dataclass
class Item:
    """A figure or a table, by the stem of its files. Only one with a caption has an anchor."""

    stem: str
    cell: str
    caption: str
    anchor: str = ""
    html: str = ""


@dataclass
class Outcome:
    """What became of one notebook. Its status is passed, failed or skipped."""

    name: str
    title: str = ""
    sections: list[str] = field(default_factory=list)
    status: str = "passed"
    reason: str = ""
    seconds: float = 0.0
    items: list[Item] = field(default_factory=list)
    claims: list[list[str]] = field(default_factory=list)
    sources: list[list[str]] = field(default_factory=list)
    files: list[str] = field(default_factory=list)


def read(path: Path) -> NotebookNode:
    """Reads and validates a notebook."""
    notebook: NotebookNode = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    return notebook


def describe(name: str, notebook: NotebookNode) -> Outcome:
    """A notebook's outcome before it has run."""
    headings = (c.source for c in notebook.cells if c.source.startswith("# "))
    title = next(headings, name).splitlines()[0].removeprefix("# ")
    # A user's copy of a lesson has another name, and takes no place among the paper's sections.
    about = notebook.metadata.get("flowtensor", {})
    sections = about.get("sections", []) if about.get("lesson") == name else []
    return Outcome(name, title, [str(section) for section in sections])


def answers(notebook: NotebookNode) -> list[str]:
    """The Java code in the folded parts of the text, in order."""
    texts = (cell.source for cell in notebook.cells if cell.cell_type == "markdown")
    folded = (part for text in texts for part in FOLDED_CODE.findall(text))
    return [code for part in folded for code in JAVA.findall(part)]


def execute(outcome: Outcome, notebook: NotebookNode, folder: Path, scratch: Path) -> None:
    """Runs the cells in `folder`, and then the exercises' answers, which are added as cells.

    The files of figures and tables are left in `scratch`.
    """
    start = time.monotonic()
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    if codes := answers(notebook):
        added = [nbformat.v4.new_markdown_cell("## The answers, run")]
        added += [nbformat.v4.new_code_cell(code) for code in codes]
        for number, cell in enumerate(added):
            cell.id, cell.metadata["answer"] = f"answer-{number}", True
        notebook.cells += added
    client = NotebookClient(
        notebook,
        kernel_name="flowtensor",
        timeout=CELL_SECONDS,
        startup_timeout=120,
        record_timing=False,
        resources={"metadata": {"path": str(folder)}},
    )
    try:
        client.execute(env={**os.environ, "FTT_REPORT": str(scratch)})
    except (CellExecutionError, CellTimeoutError, RuntimeError) as error:
        outcome.status, outcome.reason = "failed", explain(notebook, error)
    read_journal(outcome, scratch / "journal.jsonl")
    gather(outcome, notebook)
    if outcome.status == "passed" and any(claim[3] != "pass" for claim in outcome.claims):
        outcome.status, outcome.reason = "failed", "A claim failed; see claims.csv."
    outcome.seconds = time.monotonic() - start


def explain(notebook: NotebookNode, error: Exception) -> str:
    """The failed cell with the kernel's own words, or else the client's."""
    for number, cell in enumerate(notebook.cells, 1):
        for output in cell.get("outputs", []):
            if output.output_type == "error":
                return "\n".join([f"Cell {number}:", cell.source, "", *output.traceback])
    return re.sub(r"\x1b\[[0-9;]*m", "", str(error))


def read_journal(outcome: Outcome, journal: Path) -> None:
    """Takes in the claims, and the seeds and data that the run used."""
    text = journal.read_text(encoding="utf-8") if journal.exists() else ""
    entries = [json.loads(line) for line in text.split("\n") if line]
    outcome.claims = [entry[1:] for entry in entries if entry[0] == "claim"]
    outcome.sources = sorted(entry for entry in entries if entry[0] != "claim")


def gather(outcome: Outcome, notebook: NotebookNode) -> None:
    """Lists the figures, and the tables that have a caption. Drops cleared progress bars.

    Text that starts with "**Figure 3.**" is the caption of the last figure in the cell above.
    """
    above: list[Item] = []
    for number, cell in enumerate(notebook.cells):
        if cell.cell_type == "code":
            cell.outputs = [o for o in cell.outputs if "data" not in o or any(o.data.values())]
            above = []
            for output in cell.outputs:
                if stem := output.get("metadata", {}).pop("flowtensor", None):
                    title = output.data["text/plain"].removeprefix("Figure").removeprefix(": ")
                    html = output.data.get("text/html", "")
                    above.append(Item(stem, cell.get("id", str(number)), title, html=html))
            if not cell.metadata.get("answer"):
                outcome.items += [item for item in above if item.stem.startswith("figures/")]
        elif caption := CAPTION.match(cell.source.split("\n\n")[0]):
            kind = caption[1].lower()
            fitting = [item for item in above if item.stem.startswith(kind) and not item.anchor]
            anchor = f"{kind}-{caption[2]}"
            repeated = any(item.anchor == anchor for item in outcome.items)
            if fitting and not repeated:
                fitting[-1].anchor, fitting[-1].caption = anchor, caption[3]
                outcome.items += fitting[-1:] if kind == "table" else []
            elif outcome.status == "passed":
                outcome.status = "failed"
                outcome.reason = (
                    f"Cell {number + 1} is the caption of {caption[1]} {caption[2]}"
                    + (
                        ", which has one already. Give it another number."
                        if repeated
                        else f", but the cell above shows no {kind}. A table must be a Table"
                        " of at most 5,000 cells; a tensor makes one with table()."
                    )
                )


def without_answers(notebook: NotebookNode) -> NotebookNode:
    """The notebook as its author wrote it, with its outputs."""
    cells = [cell for cell in notebook.cells if not cell.metadata.get("answer")]
    return NotebookNode({**notebook, "cells": cells})
