"""Awkward logs on the Your data page."""

from mecdash.files.saved.scenario_file import scenario_bytes
from mecdash.files.tables.table import Reading
from tests.tables import imported


def drop(tab, files):
    tab.app.file_uploader[0].set_value([(name, data, "text/plain") for name, data in files.items()])
    return tab.run()


def test_a_saved_scenario_tells_the_page_how_to_read_its_log(new_tab):
    log = b"time,imsi,task\n0,a,x\n0.5,a,y\n"
    saved = imported(log, None, None, 0.5, Reading({"device": "imsi"})).scenario
    tab = drop(new_tab(), {"s.json": scenario_bytes(saved), "log.csv": log})
    assert tab.figure_hz("mec") and tab.widget("text_input", "Slot length").placeholder == "500 ms"


def test_a_log_without_downloads_offers_to_count_its_rows(new_tab):
    tab = drop(new_tab(), {"log.csv": b"slot,device,task,status\n0,a,x,304\n"})
    assert not tab.figure_hz("mec") and tab.click("Count them").figure_hz("mec")
