import re
from pathlib import Path


def test_the_examples_of_the_manual_run(classic, tmp_path, monkeypatch, capsys):
    page = (Path(__file__).parents[2] / "docs" / "python.md").read_text()
    monkeypatch.chdir(tmp_path)
    code = "\n".join(re.findall(r"```python\n(.*?)```", page, re.DOTALL))
    # The JVM has a working folder of its own.
    exec(code.replace('"density"', repr(str(tmp_path / "density"))), {})
    assert "0.49709" in capsys.readouterr().out  # J1(2.5)
