import os
import re
from pathlib import Path

import nbformat
import numpy as np
import pandas as pd
import pytest
from nbclient import NotebookClient
from pyspark.sql import functions as F

import refresh
from helpers import accuracy, segmentation, throughput

FOLDER = Path(__file__).parents[2] / "notebooks"
NOTEBOOKS = sorted(FOLDER.glob("*.ipynb"))


def pictures(notebook):
    outputs = [output for cell in notebook.cells for output in cell.get("outputs", [])]
    return sum("image/png" in output.get("data", {}) for output in outputs)


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    """One for all notebooks, so that they share a JVM."""
    client = NotebookClient(nbformat.v4.new_notebook(), kernel_name="python3", timeout=300)
    environment = {**os.environ, "PWL_NOTEBOOK_SIZE": "small", "PYTHONPATH": str(FOLDER)}
    environment["PYSPARK_SUBMIT_ARGS"] = "--conf spark.ui.enabled=false pyspark-shell"
    with client.setup_kernel(env=environment, cwd=str(tmp_path_factory.mktemp("notebooks"))):
        yield client


@pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)
def test_a_notebook_runs_and_is_saved_with_its_pictures(kernel, path):
    assert not re.search(
        r"/(home|Users|root|tmp|work)/\w+/", re.sub(r'"image/png".*', "", path.read_text())
    )
    kernel.nb = nbformat.read(path, as_version=4)
    saved = pictures(kernel.nb)
    kernel.nb.cells.insert(0, nbformat.v4.new_code_cell("%reset -f"))
    for index, cell in enumerate(kernel.nb.cells):
        kernel.execute_cell(cell, index)
    assert pictures(kernel.nb) == saved >= 2


def test_there_are_four():
    assert len(NOTEBOOKS) == 4


def test_the_texture_model_rounds_weights_to_eight_bits():
    weights = accuracy.through_texture(np.array([0.0, 1.0]), np.array([0.1, 0.2, 0.3, 1.0]))
    assert list(256 * weights) == [26, 51, 77, 256]


def test_f1_counts_both_kinds_of_mistake():
    found, truth = np.array([[1, 1, 1, 0, 0], [1, 0, 0, 1, 0]], dtype=bool)
    assert segmentation.f1(found, truth) == pytest.approx(2 / (1 / (1 / 3) + 1 / (1 / 2)))


def test_a_race_refuses_results_that_differ(classic):
    contenders = {**throughput.ours(F.lit(1.00001)), "right": F.lit(1)}
    with pytest.raises(AssertionError, match=r"spark-pwl gives 1\.00001"):
        throughput.race(classic.range(1).toDF("x"), contenders, rounds=1)


def test_a_ratio_is_the_median_of_the_rounds_ratios():
    times = pd.DataFrame(
        {"bare scan": [10, 20, 40], "spark-pwl": [30, 22, 48], "pandas UDF": [300, np.nan, np.nan]}
    )
    found = throughput.summary({"f": times}).loc["f"]
    assert list(found["÷ bare scan"]) == [1, 1.2, 30]  # The ratio of the medians is 1.5.
    assert list(found["rounds"]) == [3, 3, 1]


def test_the_manual_has_the_notebooks_own_pictures():
    published = {}
    for path in NOTEBOOKS:
        published |= refresh.published_pictures(nbformat.read(path, as_version=4))
    assert published
    assert [path for path, png in published.items() if path.read_bytes() != png] == []
