"""Several files as one log, with slots worked by hand."""

import pytest

from mecdash import InputError
from mecdash.cli import main
from mecdash.files.logs.request_log import read_log
from mecdash.files.tables.table import Reading
from tests.tables import source


def joined(*files, clock="slot", join=None):
    """Each file is text such as "0ax 1by": a slot, a device and a task for each request."""
    tables = [[[clock, "device", "task"], *([w[:-2], *w[-2:]] for w in file.split())] for file in files]
    sources = [source(f"{n}.csv", rows) for n, rows in enumerate(tables, 1)]
    return read_log(sources, 1 if clock == "time" else None, Reading(join=join))


def spelled(log):
    asked = zip(log.requests.slot, log.requests.device, log.requests.task, strict=True)
    return " ".join(sorted(f"{slot}{log.device_names[k]}{log.task_names[f]}" for slot, k, f in asked))


@pytest.mark.parametrize("clock", ["slot", "time"])
@pytest.mark.parametrize(
    ("files", "join", "expected", "offered"),
    [
        (["0ax 1ay 2ax", "0ax 1ax 2by"], None, "0ax 1ay 2ax 3ax 4ax 5by", "--join together"),
        (["1ax 2ay", "1ay 2ay", "1ay 2ax"], None, "0ax 1ay 2ay 3ay 4ay 5ax", "--join together"),
        # Two days, each in two files.
        (
            ["0ax 1ax", "2ay 3ay", "2ax 3ax", "0ay 1ax"],
            None,
            "0ax 1ax 2ay 3ay 4ay 5ax 6ax 7ax",
            "--join together",
        ),
        (["0ax 1ay 2ax", "0ax 1ax 2by"], "together", "0ax 1ay 2ax 2by", None),
        # A file for each device, for each server, and a second export that goes further.
        (["0ax 1ay", "0bx 1bx"], None, "0ax 0bx 1ay 1bx", "--join in-turn"),
        (["0ax 2ay", "1ax 3ax"], None, "0ax 1ax 2ay 3ax", "--join in-turn"),
        (["0ax 1ay", "0ax 1ay 2ax"], None, "0ax 1ay 2ax", "--join in-turn"),
        (["0ax 1ay", "0bx 1bx"], "in-turn", "0ax 1ay 2bx 3bx", None),
        # Rotation, in the middle of a slot and between strangers.
        (["2ay 3ax 4ax", "0ax 1ax 2ax"], None, "0ax 1ax 2ay 3ax 4ax", None),
        (["0ax 1ax", "2by 3by"], None, "0ax 1ax 2by 3by", None),
    ],
)
def test_files_follow_each_other_only_if_their_slots_start_again(files, join, expected, offered, clock):
    log = joined(*files, clock=clock, join=join)
    assert spelled(log) == expected
    assert [line.flag for line in log.notes.assumed if "--join" in line] == [offered] * bool(offered)


def test_dated_files_always_keep_their_times():
    log = joined("1700000000ax 1700000001ay", "1700000000ay 1700000001by", clock="time")
    assert (spelled(log), log.repeats) == ("0ax 1ay 1by", 1)


def test_files_may_be_related_through_a_later_one():
    assert len(joined("0ax 1ax", "0by 1by", "0cx 1cy").requests) == 6
    with pytest.raises(InputError, match=r"3\.csv and 1\.csv seem to be unrelated"):
        joined("0ax 1ax", "0bx 1by", "0cz 1cz")


@pytest.mark.parametrize("other", ["slot,device,task\n0,b,y\n1,b,y\n", "frame,user,movie\n0,a,y\n5,a,y\n"])
def test_unrelated_logs_are_refused_until_the_advice_is_followed(other, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "room.csv").write_text("slot,device,task\n0,a,x\n1,a,x\n")
    (tmp_path / "other.csv").write_text(other)
    command = ["import", "room.csv", "other.csv", "-o", "s.json"]
    assert main(command) == 2
    assert "(--join together)" in capsys.readouterr().err
    assert main([*command, "--join", "together"]) == 0
