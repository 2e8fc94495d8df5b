"""The start script on a Python that is too old, and the converter of VR traces."""

import ast
import os
import shutil
import sys

import pytest

from scripts import environment, vr_log
from tests.reference import shared_path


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


def test_the_converter_rebuilds_a_viewer_of_the_real_vr_log(tmp_path, monkeypatch, capsys):
    (tmp_path / "0EUCC2").mkdir()
    shutil.copy(shared_path("data/vr/raw/0EUCC2_4.csv"), tmp_path / "0EUCC2")
    monkeypatch.setattr(sys, "argv", ["vr_log", str(tmp_path), "4"])
    vr_log.main()
    header, *rows = shared_path("data/vr/video04.csv").read_text().splitlines()
    assert capsys.readouterr().out.splitlines() == [header, *(row for row in rows if ",v01," in row)]


def test_the_converter_takes_each_slots_first_sample(tmp_path):
    ahead, up, behind = "0,0,1", "0,1.00001,0", "0,0,-1"
    samples = {0: ahead, 0.4: behind, 0.5: up, 0.6: ahead, 1.2: behind}
    (trace := tmp_path / "a_1.csv").write_text(
        "".join(f"{s},0,0,0,1,{gaze}\n" for s, gaze in samples.items())
    )
    assert vr_log.tiles(trace) == ["y4p2", "y4p0", "y7p2"]
