"""Runs one notebook in the real kernel, and gathers its figures and claims."""

import json
import os
import re
import shutil
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

import nbformat
from nbclient import NotebookClient
from nbclient.exceptions import CellExecutionError, CellTimeoutError
from nbformat import NotebookNode

CELL_SECONDS = 3600


@dataclass
class Outcome:
    """What became of one notebook. Its status is passed, failed or skipped."""

    name: str
    notebook: NotebookNode
    status: str = "passed"
    reason: str = ""
    seconds: float = 0.0
    figures: list[str] = field(default_factory=list)
    claims: list[list[str]] = field(default_factory=list)


def execute(outcome: Outcome, folder: Path, figures: Path) -> None:
    """Runs the notebook with `folder` as its working directory, and fills in the outcome."""
    start = time.monotonic()
    for cell in outcome.notebook.cells:
        if cell.cell_type == "code":
            cell.outputs, cell.execution_count = [], None
    with tempfile.TemporaryDirectory() as scratch:
        client = NotebookClient(
            outcome.notebook,
            kernel_name="flowtensor",
            timeout=CELL_SECONDS,
            startup_timeout=120,
            record_timing=False,
            resources={"metadata": {"path": str(folder)}},
        )
        try:
            client.execute(env={**os.environ, "FTT_REPORT": scratch})
        except (CellExecutionError, CellTimeoutError, RuntimeError) as error:
            outcome.status = "failed"
            outcome.reason = re.sub(r"\x1b\[[0-9;]*m", "", str(error))
        for figure in sorted(Path(scratch).glob("figures/*")):
            name = f"{outcome.name}-{figure.name}"
            shutil.move(figure, figures / name)
            if figure.suffix == ".png":
                outcome.figures.append(name.removesuffix(".png"))
        claims = Path(scratch) / "claims.json"
        if claims.exists():
            outcome.claims = json.loads(claims.read_text(encoding="utf-8"))
    if outcome.status == "passed" and any(claim[3] != "pass" for claim in outcome.claims):
        outcome.status, outcome.reason = "failed", "A claim failed; see claims.csv."
    drop_cleared_outputs(outcome.notebook)
    outcome.seconds = time.monotonic() - start


def drop_cleared_outputs(notebook: NotebookNode) -> None:
    """Removes the empty outputs that finished progress bars leave."""
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.outputs = [o for o in cell.outputs if "data" not in o or any(o.data.values())]


def read(path: Path) -> NotebookNode:
    """Reads and validates a notebook."""
    notebook: NotebookNode = nbformat.read(path, as_version=4)
    nbformat.validate(notebook)
    return notebook
