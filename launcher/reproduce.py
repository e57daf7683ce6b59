"""`ftt reproduce`: runs notebooks in the real kernel, and writes a browsable report."""

import argparse
import json
import os
import shutil
import subprocess
import sys
import tempfile
from functools import cache
from pathlib import Path

import nbformat

import report
from execute import Outcome, execute, read
from kernel import ROOT, write_atomically

NOTEBOOKS = ROOT / "notebooks"
HOME = ROOT if os.access(ROOT, os.W_OK) else Path.cwd()
MARKER = ".ftt-report"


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
    if len(matches) != 1:
        known = ", ".join(path.stem for path in own_notebooks())
        raise BadInput(f"'{name}' names no one notebook. Give a path, or one of: {known}.")
    return matches[0]


def load(path: Path) -> Outcome:
    """A notebook, not yet run."""
    try:
        return Outcome(path.stem, read(path))
    except (ValueError, OSError, AttributeError, nbformat.ValidationError) as error:
        cause = str(error).splitlines()[0]
        raise BadInput(f"{path} is no valid notebook ({cause}). Save it again.") from error


@cache
def available_data() -> set[str]:
    """The data sets that need no download."""
    listing = subprocess.run([ROOT / "ftt", "data", "--json"], capture_output=True, check=True)
    return {each["name"] for each in json.loads(listing.stdout)["datasets"] if each["available"]}


def run(outcome: Outcome, path: Path, figures: Path) -> None:
    """Runs a notebook, unless its metadata name a data set that is absent."""
    needed = outcome.notebook.metadata.get("flowtensor", {}).get("datasets", [])
    absent = " ".join(name for name in needed if name not in available_data())
    if absent:
        required = os.environ.get("FTT_REQUIRE_DATA", "0") not in ("", "0")
        outcome.status = "failed" if required else "skipped"
        outcome.reason = f"It needs public data: run './ftt data fetch {absent}', or set FTT_DATA."
    else:
        execute(outcome, path.parent, figures)


def reproduce(paths: list[Path], out: Path) -> list[Outcome]:
    """Builds the report beside its place, and swaps it in when it is whole."""
    if out.exists() and not (out / MARKER).exists() and (out.is_file() or any(out.iterdir())):
        raise BadInput(f"{out} holds something other than a report; name a new or empty folder.")
    if len({path.stem for path in paths}) < len(paths):
        raise BadInput("Two notebooks have the same name; rename one, or run them apart.")
    outcomes = [load(path) for path in paths]
    out.parent.mkdir(parents=True, exist_ok=True)
    with tempfile.TemporaryDirectory(dir=out.parent) as scratch:
        draft = Path(scratch) / "report"
        (draft / "figures").mkdir(parents=True)
        (draft / MARKER).touch()
        for outcome, path in zip(outcomes, paths, strict=True):
            run(outcome, path, draft / "figures")
            counts = f"{len(outcome.figures)} figures, {len(outcome.claims)} claims"
            detail = outcome.reason or f"{counts}, {outcome.seconds:.0f} s"
            print(f"{outcome.name}: {outcome.status}. {detail}", file=sys.stderr, flush=True)
        report.write(outcomes, draft)
        if out.exists():
            shutil.move(out, Path(scratch) / "old")
        draft.rename(out)
    return outcomes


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
        outcomes = reproduce(paths, arguments.out.resolve())
    except (BadInput, OSError) as error:
        print(error, file=sys.stderr)
        return 2
    for outcome, path in zip(outcomes, paths, strict=True):
        if arguments.update and outcome.status == "passed":
            write_atomically(path, nbformat.writes(outcome.notebook) + "\n")
    text = sys.stderr if arguments.json else sys.stdout
    print(f"Wrote {arguments.out / 'index.html'}\nnotebooks: {report.summary(outcomes)}", file=text)
    if arguments.json:
        print(json.dumps({"notebooks": {outcome.name: outcome.status for outcome in outcomes}}))
    return int(any(outcome.status == "failed" for outcome in outcomes))


if __name__ == "__main__":
    sys.exit(main())
