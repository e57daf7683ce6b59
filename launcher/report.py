"""Writes the folder that `ftt reproduce` leaves: notebooks, pages, claims and an index."""

import csv
import io
import re
from html import escape
from pathlib import Path
from urllib.parse import quote

import nbformat
from nbconvert import HTMLExporter

from execute import Outcome
from kernel import write_atomically

COLUMNS = ["notebook", "claim", "expected", "computed", "verdict"]
STYLE = """
body { font: 16px/1.5 system-ui, sans-serif; max-width: 64em; margin: 2em auto; padding: 0 1em }
figure { display: inline-block; width: 19em; margin: 0.5em; vertical-align: top }
img { max-width: 100%; max-height: 14em; border: 1px solid #ddd }
table { border-collapse: collapse; font-size: 14px }
td, th { text-align: left; padding: 2px 10px; border-bottom: 1px solid #ddd }
pre { white-space: pre-wrap }
.passed, .pass { color: #007a59 } .failed, .fail { color: #c44e00 } .skipped { color: #777 }
"""


def write(outcomes: list[Outcome], folder: Path) -> None:
    """Writes everything but the figures, which are in place already."""
    for outcome in outcomes:
        if outcome.status != "skipped":
            write_atomically(folder / f"{outcome.name}.ipynb", nbformat.writes(outcome.notebook))
            resources = {"metadata": {"name": escape(outcome.name)}}
            page, _ = HTMLExporter().from_notebook_node(outcome.notebook, resources)
            write_atomically(folder / f"{outcome.name}.html", page)
    write_atomically(folder / "claims.csv", claims_csv(outcomes))
    write_atomically(folder / "index.html", index(outcomes))


def claims_csv(outcomes: list[Outcome]) -> str:
    """A row for each claim. Text that a spreadsheet would run gets an apostrophe in front."""
    text = io.StringIO()
    rows = [[outcome.name, *claim] for outcome in outcomes for claim in outcome.claims]
    formula = re.compile(r"(?!-[\d.]+(E-?\d+)?$)\s*[=+\-@]")
    safe = [["'" + cell if formula.match(cell) else cell for cell in row] for row in rows]
    csv.writer(text, lineterminator="\n").writerows([COLUMNS, *safe])
    return text.getvalue()


def index(outcomes: list[Outcome]) -> str:
    """The front page."""
    return (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
        f"<title>FlowTensor: the paper, reproduced</title><style>{STYLE}</style>"
        "<h1>Flow-Through Tensors, reproduced</h1>"
        f'<p>{summary(outcomes)}. Every check is in <a href="claims.csv">claims.csv</a>.</p>'
        + "\n".join(map(section, outcomes))
        + "</html>\n"
    )


def summary(outcomes: list[Outcome]) -> str:
    """The count of notebooks by status."""
    statuses = [outcome.status for outcome in outcomes]
    return ", ".join(f"{statuses.count(s)} {s}" for s in ("passed", "failed", "skipped"))


def section(outcome: Outcome) -> str:
    """One notebook's part of the front page."""
    link = quote(outcome.name)
    headings = (c.source for c in outcome.notebook.cells if c.source.startswith("# "))
    title = next(headings, outcome.name).splitlines()[0].removeprefix("# ")
    parts = [f"<h2>{escape(title)}</h2>"]
    status = f'<span class="{outcome.status}">{outcome.status}</span>'
    if outcome.status != "skipped":
        status += f' · <a href="{link}.html">read</a> · <a href="{link}.ipynb">notebook</a>'
    parts.append(f"<p>{escape(outcome.name)}: {status}</p>")
    if outcome.reason:
        parts.append(f"<pre>{escape(outcome.reason)}</pre>")
    for figure in outcome.figures:
        stem = f"figures/{quote(figure)}"
        links = " · ".join(f'<a href="{stem}.{e}">{e.upper()}</a>' for e in ("png", "svg", "pdf"))
        parts.append(
            f'<figure><img src="{stem}.png" alt="{escape(figure)}">'
            f"<figcaption>{links}</figcaption></figure>"
        )
    if outcome.claims:
        head = "".join(f"<th>{name}</th>" for name in COLUMNS[1:])
        rows = "".join(
            f'<tr class="{escape(claim[3])}">'
            + "".join(f"<td>{escape(cell)}</td>" for cell in claim)
            + "</tr>"
            for claim in outcome.claims
        )
        parts.append(
            f"<details><summary>Claims checked: {len(outcome.claims)}</summary>"
            f"<table><tr>{head}</tr>{rows}</table></details>"
        )
    return "\n".join(parts)
