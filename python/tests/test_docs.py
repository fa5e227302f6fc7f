import re
from pathlib import Path

import pytest


@pytest.mark.parametrize(
    ("page", "printed"),
    # J1(2.5), and a column of the last table shown.
    [("docs/python.md", "0.49709"), ("README.md", "log_density")],
)
def test_the_examples_of_the_manual_run(classic, tmp_path, monkeypatch, capsys, page, printed):
    text = (Path(__file__).parents[2] / page).read_text()
    monkeypatch.chdir(tmp_path)
    code = "\n".join(re.findall(r"```python\n(.*?)```", text, re.DOTALL))
    # The JVM has a working folder of its own.
    exec(code.replace('"density"', repr(str(tmp_path / "density"))), {})
    assert printed in capsys.readouterr().out
