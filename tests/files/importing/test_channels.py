"""Channels in logs, device tables and drive tests, against 3GPP's tables and sums worked by hand."""

import numpy as np
import pandas as pd
import pytest

import mecdash
from mecdash.files.importing.channel_samples import read_channel_samples
from mecdash.files.importing.plausibility import unit_warnings
from mecdash.files.logs.busiest import keep_busiest
from mecdash.files.logs.matching import log_warnings, match_log
from mecdash.files.logs.request_log import read_log
from mecdash.files.tables.table import Reading
from mecdash.model.errors import InputError
from tests.tables import CLEAN, imported, source

LOG = "slot,device,task,snr,CQI\n7,André,café,0,15\n7,André,map 2,0,1\n7,Zoë,café,0,4\n9,André,café,0,-\n"


def channels(text, **reading):
    return read_log(source("log.csv", text), None, Reading(**reading)).requests.efficiency


def test_each_request_keeps_its_own_channel_and_cqi_beats_snr():
    np.testing.assert_array_equal(channels(LOG), [5.5547, 0.6016, np.nan])
    np.testing.assert_array_equal(channels(LOG, cqi_table=2), [7.4063, 1.4766, np.nan])
    assert channels(LOG, columns={"cqi": ""}) == pytest.approx([1, 1, 1])
    assert channels(LOG, columns={"cqi": "", "snr_db": ""}) is None
    assert channels("slot;device;task;cqi;SINR (dB)\n0;a;x;;4,771213\n") == pytest.approx([2])


def test_a_row_without_a_channel_takes_its_devices_and_says_so():
    log = read_log([source("1.csv", LOG), source("2.csv", "slot,device,task\n10,Zoë,café\n11,Bo,café\n")])
    matched, _ = match_log(CLEAN, log)
    assert (matched.efficiency.tolist(), matched.first_slot) == ([5.5547, 0.6016, 1.5, 4], 7)
    assert "3 requests without one" in log_warnings(CLEAN, log, matched)[-1]
    np.testing.assert_array_equal(keep_busiest(log, 1, None).requests.efficiency, [5.5547, np.nan])


@pytest.mark.parametrize("cell", ["16", "7.5", "good", "-1"])
def test_a_bad_cqi_names_its_place(cell):
    with pytest.raises(InputError, match=r"log.csv: row 3, column 'cqi': a CQI is a whole number"):
        channels(f"slot,device,task,cqi\n0,a,x,3\n1,a,x,{cell}\n")
    with pytest.raises(InputError, match=r"devices.csv: row 2, column 'cqi': a CQI is a whole number"):
        imported(devices=f"device,cqi\nZoë,{cell}\n")


def test_import_takes_the_table_first_and_then_the_harmonic_mean():
    log = "slot,device,task,efficiency\n0,a,x,1\n1,a,x,3\n2,a,x,\n0,b,x,9\n0,c,x,2\n"
    found = imported(log, "device,cqi,snr\nb,0,30\nc,,30\n", None)
    assert found.scenario.spectral_efficiency == pytest.approx([1.5, 0.1523, np.log2(1001)])
    assert any("harmonic mean of the logged channels for 1 device" in line for line in found.notes.assumed)
    warnings = " ".join(found.notes.warnings)
    assert "counts as CQI 1 in row 2" in warnings and "1 of the 4 requests in log.csv" in warnings
    assert "1 of the 3 devices have a channel that no radio reaches" in unit_warnings(found.scenario)[-1]


def test_a_drive_test_gives_a_sample_for_each_row_with_a_reading():
    text = "Timestamp,Speed,SNR,CQI\n2019.11.26_13.20.43,0,22.0,15\n2019.11.26_13.20.44,0,3,-\nx,0,-,2\n"
    samples, notes = read_channel_samples(source("drive.csv", text))
    assert samples.tolist() == [5.5547, 0.2344] and "no channel is given in row 3" in notes.left_out[-1]
    assert read_channel_samples(source("snr.txt", "snr\n0\n0\n"))[0] == pytest.approx([1, 1])
    for text, fault in (
        ("a,b\n1,2\n", "no column for CQI"),
        ("a,cqi\n1,-\n", "no row has"),
        ("cqi\n", "no row"),
    ):
        with pytest.raises(InputError, match=fault):
            read_channel_samples(source("drive.csv", text))


def test_replay_serves_a_data_frame_on_its_channels():
    times = pd.to_timedelta([0, 1], "s").rename("time")
    frame = pd.DataFrame({"device": "Zoë", "task": "café", "cqi": [15, None]}, times)
    found = mecdash.replay(CLEAN, [[4, 4]] * 2, frame, slot_s=1, cqi_table=2)
    assert found["mean_hz"] == pytest.approx((1e8 / 7.4063 + 1e8 / 4) / 2)
    assert "has the channel that the DataFrame gives" in found["warnings"][-1]
