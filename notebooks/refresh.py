"""Runs notebooks at full size and saves their outputs: refresh.py NOTEBOOK..."""

import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

for path in sys.argv[1:]:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, record_timing=False).execute(cwd=str(Path(path).parent))
    for cell in notebook.cells:
        if cell.cell_type == "code":
            # The JVM's start-up messages name this machine.
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    nbformat.write(notebook, path)
