"""The faults that every browser test watches for are really seen."""

import pytest

from tests.jobs.samples import wait_until


@pytest.mark.parametrize(
    ("script", "fault"),
    [
        ("fetch('/media/none.png')", "status of 404"),
        ("new Image().src = '/media/none.png'", "status of 404"),
        ("new Image().src = location.href.replace('localhost', '127.0.0.1')", "fetched http://127.0.0.1"),
        ("setTimeout(() => null.x)", "script error"),
    ],
)
def test_a_fault_is_noted(visit, faults, script, fault):
    page = visit("/_stcore/health")
    page.evaluate(f"() => {{ {script} }}")
    wait_until(lambda: page.evaluate("true") and any(fault in each for each in faults))
    faults.clear()
