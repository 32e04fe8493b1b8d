"""Run the lessons and store their outputs, which readers see without a kernel and nbval compares.

python scripts/store_outputs.py [NOTEBOOK...]
"""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

from windnb.resources import NOTEBOOKS


def store(path: Path) -> None:
    """Execute one lesson in place, leaving out what differs from run to run."""
    notebook = nbformat.read(path, 4)
    NotebookClient(notebook, record_timing=False, resources={"metadata": {"path": path.parent}}).execute()
    notebook.metadata.language_info = {"name": "python"}
    for cell in notebook.cells:
        for output in cell.get("outputs", ()):
            output.get("metadata", {}).get("windnb", {}).pop("csv", None)  # unrounded; only a report uses it
    nbformat.write(notebook, path)


if __name__ == "__main__":
    for lesson in map(Path, sys.argv[1:]) if sys.argv[1:] else sorted(NOTEBOOKS.glob("*.ipynb")):
        store(lesson)
        print(lesson.name)
