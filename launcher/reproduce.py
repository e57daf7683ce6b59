"""`ftt reproduce`: runs notebooks in the real kernel, and writes a browsable report."""

import argparse
import json
import os
import platform
import re
import subprocess
import sys
import tempfile
from functools import cache
from importlib.metadata import version
from pathlib import Path

import nbformat
from nbformat import NotebookNode

from . import front, java, places, reference, report
from .execute import Outcome, describe, execute, read, without_answers
from .files import write_atomically

ROOT = Path(places.ROOT)
NOTEBOOKS = ROOT / "notebooks"
HOME = ROOT if not places.INSTALLED and os.access(ROOT, os.W_OK) else Path.cwd()
OWN_SEED = re.compile(r"\b(?:int|long|var) \w*[sS]eed = \d+|Random\(\d+L?\)")


class BadInput(Exception):
    """A fault in the arguments; the message is for the user."""


def own_notebooks() -> list[Path]:
    """The paper's notebooks, then the case studies."""
    return sorted(NOTEBOOKS.glob("[0-9]*.ipynb")) + sorted(NOTEBOOKS.glob("case-studies/*.ipynb"))


def find(name: str) -> Path:
    """A notebook by path, or one of ours by the start of its name."""
    if Path(name).is_file():
        return Path(name).resolve()
    matches = [path for path in own_notebooks() if path.name.startswith(name)]
    # "06" is the first notebook of its series, and not "06b".
    matches = [path for path in matches if path.name.startswith(f"{name}-")] or matches
    if len(matches) != 1:
        known = ", ".join(path.stem for path in own_notebooks())
        raise BadInput(f"'{name}' names no one notebook. Give a path, or one of: {known}.")
    return matches[0]


def load(path: Path) -> NotebookNode:
    """A notebook, not yet run."""
    try:
        return read(path)
    except (ValueError, OSError, AttributeError, nbformat.ValidationError) as error:
        cause = str(error).splitlines()[0]
        raise BadInput(f"{path} is no valid notebook ({cause}). Save it again.") from error


@cache
def available_data() -> set[str]:
    """The data sets that need no download."""
    command, path = java.prepare(compiler=False)
    command += ["-cp", os.pathsep.join(path), "org.flowtensor.cli.Main", "data", "--json"]
    listing = subprocess.run(command, capture_output=True, check=True)
    return {each["name"] for each in json.loads(listing.stdout)["datasets"] if each["available"]}


def sources(notebook: NotebookNode) -> list[list[str]]:
    """What a run rests on that the jar cannot note: Jupyter's side, and the cells' own seeds."""
    tools = [["version", name, version(name)] for name in ("jjava", "nbclient", "nbconvert")]
    code = "\n".join(cell.source for cell in notebook.cells if cell.cell_type == "code")
    seeds = [["seed", "the cells' own", found] for found in sorted(set(OWN_SEED.findall(code)))]
    return [*tools, ["version", "Python", platform.python_version()], *seeds]


def run(path: Path, notebook: NotebookNode, out: Path) -> Outcome:
    """Runs a notebook into the report, unless its metadata name a data set that is absent."""
    outcome = describe(path.stem, notebook)
    needed = notebook.metadata.get("flowtensor", {}).get("datasets", [])
    absent = " ".join(name for name in needed if name not in available_data())
    with tempfile.TemporaryDirectory() as scratch, tempfile.TemporaryDirectory() as empty:
        if absent:
            required = os.environ.get("FTT_REQUIRE_DATA", "0") not in ("", "0")
            outcome.status = "failed" if required else "skipped"
            outcome.reason = (
                f"It needs public data: run './ftt data fetch {absent}', or set FTT_DATA."
            )
        else:
            # Our lessons read no files, and what their exercises save must not land among them.
            folder = Path(empty) if path in own_notebooks() else path.parent
            execute(outcome, notebook, folder, Path(scratch))
            outcome.sources += sources(notebook)
        report.add(outcome, notebook, Path(scratch), out)
    report.write_front(out)
    figures = sum(item.stem.startswith("figures/") for item in outcome.items)
    counts = f"{figures} figures, {len(outcome.claims)} claims, {outcome.seconds:.0f} s"
    print(f"{outcome.name}: {outcome.status}. {outcome.reason or counts}", file=sys.stderr)
    return outcome


def reproduce(paths: list[Path], out: Path) -> list[tuple[Outcome, NotebookNode]]:
    """Updates these notebooks' parts of the report, and leaves all else in its folder alone."""
    marked = (out / report.MARKER).exists()
    if out.exists() and not marked and (out.is_file() or any(out.iterdir())):
        raise BadInput(f"{out} holds something other than a report; name a new or empty folder.")
    if len({path.stem for path in paths}) < len(paths):
        raise BadInput("Two notebooks have the same name; rename one, or run them apart.")
    for path in paths:
        if path.parent == out or path.stem == "index":
            raise BadInput(
                f"The report would overwrite {path.name} or its page; move or rename it."
            )
    notebooks = [load(path) for path in paths]
    report.prepare(out)
    if set(paths) & set(own_notebooks()):
        reference.add_to(out)
    return [(run(path, each, out), each) for path, each in zip(paths, notebooks, strict=True)]


def main() -> int:
    """Returns the exit code."""
    parser = argparse.ArgumentParser(prog="ftt reproduce", description=__doc__)
    parser.add_argument(
        "notebooks", nargs="*", metavar="NOTEBOOK", help="a path, or a name's start"
    )
    parser.add_argument("--out", type=Path, default=HOME / "build" / "paper", metavar="DIR")
    parser.add_argument("--update", action="store_true", help="save outputs into the notebooks")
    parser.add_argument("--json", action="store_true", help="print one JSON object")
    arguments = parser.parse_args()
    try:
        paths = [find(name) for name in arguments.notebooks] or own_notebooks()
        results = reproduce(paths, arguments.out.resolve())
    except (BadInput, OSError, places.Refusal) as error:
        print(error, file=sys.stderr)
        return 2
    outcomes = [outcome for outcome, _ in results]
    for (outcome, notebook), path in zip(results, paths, strict=True):
        if arguments.update and outcome.status == "passed":
            write_atomically(path, nbformat.writes(without_answers(notebook)) + "\n")
    text = sys.stderr if arguments.json else sys.stdout
    print(f"Wrote {arguments.out / 'index.html'}\nnotebooks: {front.summary(outcomes)}", file=text)
    if arguments.json:
        print(json.dumps({"notebooks": {outcome.name: outcome.status for outcome in outcomes}}))
    return int(any(outcome.status == "failed" for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
