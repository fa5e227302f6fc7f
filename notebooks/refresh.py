"""Runs notebooks at full size and saves their outputs: refresh.py NOTEBOOK..."""

import base64
import sys
from pathlib import Path

import nbformat
from nbclient import NotebookClient

FOLDER = Path(__file__).resolve().parent


def published_pictures(notebook: nbformat.NotebookNode) -> dict[Path, bytes]:
    """The pictures of cells whose metadata names a file in docs/images, as ``publish``."""
    return {
        FOLDER.parent / "docs/images" / cell.metadata.publish: base64.b64decode(png)
        for cell in notebook.cells
        if "publish" in cell.metadata
        for output in cell.outputs
        if (png := output.get("data", {}).get("image/png"))
    }


def refresh(path: str) -> None:
    notebook = nbformat.read(path, as_version=4)
    NotebookClient(notebook, record_timing=False).execute(cwd=str(FOLDER))
    for cell in notebook.cells:
        if cell.cell_type == "code":
            # The JVM's start-up messages name this machine.
            cell.outputs = [output for output in cell.outputs if output.get("name") != "stderr"]
    nbformat.write(notebook, path)
    for file, png in published_pictures(notebook).items():
        file.write_bytes(png)


if __name__ == "__main__":
    for argument in sys.argv[1:]:
        refresh(argument)
