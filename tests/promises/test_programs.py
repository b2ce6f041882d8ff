"""Programs that a release's manual shows still run. Each asserts its own result."""

import runpy
from pathlib import Path

import pytest

PROGRAMS = sorted(Path(__file__).with_name("programs").glob("*.py"))


@pytest.mark.parametrize("program", PROGRAMS, ids=lambda file: file.stem)
def test_it_runs(program, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert runpy.run_path(str(program))["rows"]["volatility"]["status"].tolist() == ["ok"]
