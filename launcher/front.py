"""The report's front page, which follows the paper, and its list of claims."""

import csv
import io
import re
from collections.abc import Iterable
from html import escape
from urllib.parse import quote

from . import pages
from .execute import Item, Outcome
from .paper import SECTIONS, Section

COLUMNS = ["notebook", "claim", "expected", "computed", "verdict"]
NUMBERED = [anchor for section in SECTIONS for anchor in section.items]


def claims_csv(outcomes: list[Outcome]) -> str:
    """A row for each claim. Text that a spreadsheet would run gets an apostrophe in front."""
    text = io.StringIO()
    rows = [[outcome.name, *claim] for outcome in outcomes for claim in outcome.claims]
    formula = re.compile(r"(?!-[\d.]+(E-?\d+)?$)\s*[=+\-@]")
    safe = [["'" + cell if formula.match(cell) else cell for cell in row] for row in rows]
    csv.writer(text, lineterminator="\n").writerows([COLUMNS, *safe])
    return text.getvalue()


def summary(outcomes: list[Outcome]) -> str:
    """The count of notebooks by status."""
    statuses = [outcome.status for outcome in outcomes]
    return ", ".join(f"{statuses.count(s)} {s}" for s in ("passed", "failed", "skipped"))


def index(outcomes: list[Outcome], with_reference: bool) -> tuple[str, set[str]]:
    """The page, and the names of the notebooks that its captions link to."""
    numbers = {section.number for section in SECTIONS}
    others = [each for each in outcomes if not numbers & set(each.sections[:1])]
    of_paper = len(others) < len(outcomes)
    title = "Flow-Through Tensors, reproduced" if of_paper else "Notebooks"
    about = (
        "<p>The sections, figures and tables of Zhou et al. (2025), under the paper's numbers."
        " The figures are redrawn from its text. Table 1 lists literature, and is left out.</p>"
    )
    parts = [
        f"<h1>{title}</h1>{about if of_paper else ''}",
        f"<p>Notebooks: {summary(outcomes)}."
        ' Every check is in <a href="claims.csv">claims.csv</a>.</p>',
    ]
    if of_paper:
        parts += [contents(with_reference), *(section(each, outcomes) for each in SECTIONS)]
    if others and of_paper:
        parts.append('<h2 id="more">Case studies and other notebooks</h2>')
    parts += [notebook(each) for each in others]
    body, linked = "\n".join([*parts, provenance(outcomes)]), set[str]()
    for outcome in outcomes:
        for item in outcome.items:
            linked |= pages.to_pages(caption(item))[1]
    return pages.page(f"FlowTensor: {title}", body), linked


def label(anchor: str) -> str:
    """An anchor in words: "Figure 3"."""
    kind, number = anchor.split("-")[-2:]
    return f"{kind.capitalize()} {number}"


def links(targets: Iterable[tuple[str, str]]) -> str:
    """A row of links, from addresses and texts."""
    return " · ".join(f'<a href="{escape(to)}">{escape(text)}</a>' for to, text in targets)


def contents(with_reference: bool) -> str:
    """Links to every section, figure and table."""
    sections = links((f"#section-{each.number}", each.number) for each in SECTIONS)
    items = links((f"#{anchor}", label(anchor)) for anchor in sorted(NUMBERED))
    more = [("#provenance", "versions"), *[("reference/index.html", "Javadoc")] * with_reference]
    return f"<p>Sections {sections} · {links(more)}</p><p>{items}</p>"


def section(part: Section, outcomes: list[Outcome]) -> str:
    """A section's gist, its figures and tables, and the notebooks that treat it."""
    name = part.number if part.number[0].isdigit() else f"Appendix {part.number}:"
    parts = [f'<h2 id="section-{part.number}">{name} {escape(part.title)}</h2>']
    parts.append(pages.markdown(part.gist))
    made = {item.anchor: (each, item) for each in outcomes for item in each.items}
    for anchor in part.items:
        absent = f'<p id="{anchor}" class="skipped">{label(anchor)} has not been made yet.</p>'
        parts.append(numbered(*made[anchor]) if anchor in made else absent)
    parts += [notebook(each) for each in outcomes if each.sections[:1] == [part.number]]
    also = [each for each in outcomes if part.number in each.sections[1:]]
    if also:
        parts.append(f"<p>See {links((f'#{quote(each.name)}', each.title) for each in also)}.</p>")
    return "\n".join(parts)


def caption(item: Item) -> str:
    """An item's caption; a figure's own title is plain text."""
    return pages.phrase(item.caption) if item.anchor else escape(item.caption)


def files(outcome: Outcome, item: Item) -> str:
    """Links to an item's files, and to the cell that made it."""
    endings = ("png", "svg", "pdf") if item.stem.startswith("figures/") else ("csv", "tex")
    cell = f"#cell-id={quote(item.cell)}" if item.cell else ""
    targets = [(f"{quote(item.stem)}.{ending}", ending.upper()) for ending in endings]
    return links([*targets, (f"{quote(outcome.name)}.html{cell}", "its cell")])


def numbered(outcome: Outcome, item: Item) -> str:
    """A figure or a table under its number."""
    text = f"<b>{label(item.anchor)}.</b> {pages.to_pages(caption(item))[0]}"
    words = f"<figcaption>{text}<br>{files(outcome, item)}</figcaption>"
    picture = f'<img src="{quote(item.stem)}.svg" alt="{label(item.anchor)}">'
    body = picture + words if item.stem.startswith("figures/") else words + item.html
    return f'<figure id="{escape(item.anchor)}">{body}</figure>'


def table(head: list[str], rows: Iterable[list[str]]) -> str:
    """Rows of plain text. One that ends in a verdict has its colour."""
    lines = ["<tr>" + "".join(f"<th>{name}</th>" for name in head) + "</tr>"]
    for row in rows:
        style = f' class="{row[-1]}"' if row[-1] in ("pass", "fail") else ""
        lines.append(f"<tr{style}>" + "".join(f"<td>{escape(c)}</td>" for c in row) + "</tr>")
    return f"<table>{''.join(lines)}</table>"


def notebook(outcome: Outcome) -> str:
    """One notebook's part, without the paper's figures, which have their own places."""
    link = quote(outcome.name)
    status = f'<span class="{outcome.status}">{outcome.status}</span>'
    if outcome.status != "skipped":
        status += " · " + links([(f"{link}.html", "read"), (f"{link}.ipynb", "notebook")])
    parts = [f'<h3 id="{link}">{escape(outcome.title)}</h3>']
    parts.append(f"<p>{escape(outcome.name)}: {status}</p>")
    if outcome.reason:
        parts.append(f"<pre>{escape(outcome.reason)}</pre>")
    for item in outcome.items:
        if not item.anchor:
            parts.append(
                f'<figure class="small"><img src="{quote(item.stem)}.png" alt="{caption(item)}">'
                f"<figcaption>{caption(item)}<br>{files(outcome, item)}</figcaption></figure>"
            )
        elif item.anchor not in NUMBERED:
            parts.append(numbered(outcome, item))
    if outcome.claims:
        parts.append(
            f"<details><summary>Claims checked: {len(outcome.claims)}</summary>"
            f"{table(COLUMNS[1:], outcome.claims)}</details>"
        )
    return "\n".join(parts)


def provenance(outcomes: list[Outcome]) -> str:
    """What the results rest on. An entry that not all notebooks share names its own."""
    parts = ['<h2 id="provenance">Versions, seeds and data</h2>']
    run = [each.name for each in outcomes if each.status != "skipped"]
    heads = {
        "version": ["software", "version"],
        "data": ["file", "SHA-256"],
        "seed": ["of", "seed"],
    }
    for kind, head in heads.items():
        users: dict[tuple[str, str], list[str]] = {}
        for outcome in outcomes:
            for entry in outcome.sources:
                if entry[0] == kind:
                    users.setdefault((entry[1], entry[2]), []).append(outcome.name)
        grouped: dict[tuple[str, str], list[str]] = {}
        for (what, value), names in sorted(users.items()):
            grouped.setdefault((what, "all" if names == run else ", ".join(names)), []).append(
                value
            )
        rows = [[what, ", ".join(values), names] for (what, names), values in grouped.items()]
        parts.append(table([*head, "notebooks"], rows) if rows else "")
    return "\n".join(parts)
