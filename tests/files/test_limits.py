import subprocess
import sys

import pytest

from scripts.oversized import CAPPED_MAIN, OVERSIZED, write_oversized


@pytest.mark.slow
@pytest.mark.skipif(sys.platform != "linux", reason="the memory cap needs Linux")
@pytest.mark.parametrize("name", OVERSIZED)
def test_a_file_past_a_limit_is_refused_by_name_under_a_memory_cap(name, tmp_path):
    arguments = write_oversized(tmp_path, name)
    done = subprocess.run([sys.executable, "-c", CAPPED_MAIN, *arguments], capture_output=True, text=True)
    (tmp_path / name).unlink()
    assert done.returncode == 2
    (message,) = done.stderr.splitlines()
    assert name in message and f"limit of {OVERSIZED[name][1]}" in message
    assert not list(tmp_path.iterdir())
