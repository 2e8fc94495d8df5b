import shutil
from pathlib import Path

import pytest


@pytest.fixture
def saved(tmp_path, monkeypatch):
    """Work in a copy of the files that the release saved."""
    shutil.copytree(Path(__file__).with_name("format-1"), tmp_path, dirs_exist_ok=True)
    monkeypatch.chdir(tmp_path)
    return tmp_path
