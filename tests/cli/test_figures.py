import csv
import json

import pytest

from mecdash.cli import main
from tests.manual import only_command


def rows(path):
    with path.open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


@pytest.mark.slow
def test_writes_every_figure_and_claim(tmp_path, capsys):
    folder = tmp_path / "new" / "figures"
    flags = ["-o", str(folder), "--json", "--jobs", "1", "--samples", "200", "--tasks", "20"]
    assert main([*only_command("paper.md"), *flags]) == 0
    printed = capsys.readouterr()
    report = json.loads(printed.out)
    assert "100%" in printed.err
    expected = {f"figure{number}.{kind}" for number in range(2, 8) for kind in ("html", "csv")} | {
        "claims.csv"
    }
    assert {path.name for path in folder.iterdir()} == set(report["files"]) == expected
    claims = rows(folder / "claims.csv")
    assert all("Samples N = 200" in claim.pop("assumed") for claim in claims)
    assert claims == report["claims"]
    assert len(report["claims"]) == 13
    assert "F = 20" in {row["series"] for row in rows(folder / "figure7.csv")}
    page = (folder / "figure2.html").read_text(encoding="utf-8")
    assert "Samples N = 200" in page
    assert "<script src" not in page

    for number in (2, 3, 4):
        points = {}
        for name, x, y, conditions in (row.values() for row in rows(folder / f"figure{number}.csv")):
            assert "τ = 2 ms" in conditions and "Samples N = 200" in conditions
            points.setdefault(x, {})[name] = float(y)
        assert len(points) >= 5
        for mhz in points.values():
            assert len(mhz) == 7
            assert mhz["lower bound"] <= min(mhz.values()) * (1 + 1e-9)
            assert mhz["best found"] <= mhz["greedy-full"] <= mhz["edge-only"]


@pytest.mark.parametrize(
    ("flags", "message"),
    [(["--deadline", "soon"], "deadline"), (["--samples", "0"], "samples"), ([], "folder")],
)
def test_bad_input_is_one_message(flags, message, tmp_path, capsys):
    (tmp_path / "taken").touch()
    assert main(["figures", "-o", str(tmp_path / "taken"), *flags]) == 2
    assert message in capsys.readouterr().err
