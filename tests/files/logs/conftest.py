import json

import pytest

from mecdash.cli import main


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)

    def run(words, **files):
        for name, text in files.items():
            (tmp_path / name).write_bytes(text if isinstance(text, bytes) else text.encode())
        status, (out, err) = main([*words.split(), "--json"]), capsys.readouterr()
        return err if status else json.loads(out)

    return run
