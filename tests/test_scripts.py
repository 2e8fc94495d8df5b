"""The start script on a Python that is too old."""

import ast
import os
import sys

import pytest

from scripts import environment


@pytest.mark.parametrize("name", ["start", "check", "environment"])
def test_a_script_loads_on_python_3_9(name):
    source = (environment.ROOT / "scripts" / f"{name}.py").read_text()
    annotations = [
        ast.unparse(annotation)
        for node in ast.walk(ast.parse(source, feature_version=(3, 9)))
        if (annotation := getattr(node, "annotation", None) or getattr(node, "returns", None))
    ]
    assert "from __future__ import annotations" in source or not any("|" in text for text in annotations)


@pytest.mark.skipif(os.name != "posix", reason="needs a shell script")
def test_a_newer_python_on_the_path_is_used_and_a_broken_one_is_not(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "version_info", (3, 9))
    monkeypatch.setenv("PATH", str(tmp_path))
    (tmp_path / "python3.13").write_text("#!/bin/sh\nexit 127\n")
    (tmp_path / "python3.13").chmod(0o755)
    with pytest.raises(SystemExit, match=r"needs Python 3\.11 or later"):
        environment.suitable_python()
    (tmp_path / "python3.12").symlink_to(sys.executable)
    assert environment.suitable_python() == str(tmp_path / "python3.12")
