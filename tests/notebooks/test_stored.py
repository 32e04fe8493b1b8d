"""The notebooks as files: what a reader sees without a kernel, and what papermill and nbval make of them."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import nbformat
import papermill
import pytest
from lessons import LESSONS

import windnb
from windnb import resources

each_lesson = pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)


def kinds_of_output(notebook):
    return [
        kind
        for cell in notebook.cells
        for output in cell.get("outputs", ())
        for kind in output.get("data", ["stream"])
    ]


@each_lesson
def test_figures_are_stored_as_images(path):
    notebook = nbformat.read(path, 4)
    nbformat.validate(notebook)
    assert set(kinds_of_output(notebook)) == {"text/plain", "text/html", "image/png"}
    for cell in notebook.cells:
        if cell.source.startswith("show.figure") or "\nwidgets.explore(" in cell.source:
            assert any("image/png" in output.data for output in cell.outputs)
    assert sum("parameters" in cell.metadata.get("tags", ()) for cell in notebook.cells) == 1


def test_the_eight_stay_under_10_mb():
    assert len(LESSONS) == 8
    assert sum(path.stat().st_size for path in LESSONS) < 10e6


@each_lesson
def test_papermill_runs_it_on_one_column_without_widget_output(path, one_column, tmp_path):
    site = {"site": str(one_column), "height": 10}
    parameters = {"sites": [site, "jfk"]} if path.stem.startswith("07") else site
    executed = papermill.execute_notebook(path, None, parameters, progress_bar=False, cwd=tmp_path)
    assert set(kinds_of_output(executed)) == {"text/plain", "text/html", "image/png"}
    assert "Spd80mN" not in str([cell.get("outputs") for cell in executed.cells])


def test_nbval_fails_when_a_constant_changes(tmp_path):
    shutil.copytree(
        Path(windnb.__file__).parent, tmp_path / "windnb", ignore=shutil.ignore_patterns("__pycache__")
    )
    (tmp_path / "data").symlink_to(resources.DATA)
    shutil.copy(LESSONS[2], tmp_path)
    module = tmp_path / "windnb/weibull.py"
    module.write_text(module.read_text("utf-8").replace("= -1.086", "= -1.087"), "utf-8")
    command = [sys.executable, "-m", "pytest", "--nbval", "--nbval-current-env", LESSONS[2].name]
    env = os.environ | {"PYTHONPATH": str(tmp_path)}
    run = subprocess.run(command, cwd=tmp_path, env=env, capture_output=True, text=True)
    assert run.returncode == 1
    assert "Cell outputs differ" in run.stdout
    assert "Justus" in run.stdout
    assert "Cell execution caused an exception" not in run.stdout
