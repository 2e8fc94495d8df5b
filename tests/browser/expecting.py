"""Playwright's `expect`, without its cost while the page is not yet as expected."""

import os
import time

from playwright import sync_api

TIMEOUT_MS = int(os.environ.get("MECDASH_BROWSER_TIMEOUT_MS", 90_000))


def _read(locator, script):
    return locator.evaluate_all(f"(nodes) => nodes.map((node) => {script})")


def _matches(texts, wanted):
    return any(text == wanted if isinstance(wanted, str) else wanted.search(text or "") for text in texts)


_SEEMS_TO = {
    "to_be_visible": lambda locator: locator.first.is_visible(),
    "to_be_hidden": lambda locator: locator.first.is_hidden(),
    "to_have_count": lambda locator, count: locator.count() == count,
    "to_contain_text": lambda locator, text: locator.filter(has_text=text).count(),
    "to_have_text": lambda locator, text: locator.filter(has_text=text).count(),
    "to_have_value": lambda locator, value: _matches(_read(locator, "node.value"), value),
    "to_have_attribute": lambda locator, name, value: _matches(
        _read(locator, f"node.getAttribute('{name}')"), value
    ),
}


class expect:
    """Playwright describes the page after each failed try, and soon tries only once a second.

    So a cheap look does the waiting, and Playwright then gives the verdict.
    """

    def __init__(self, locator):
        self._locator = locator

    def __getattr__(self, name):
        def check(*expected, timeout=TIMEOUT_MS):
            began = time.monotonic()
            while not _SEEMS_TO[name](self._locator, *expected):
                if (waited_s := time.monotonic() - began) > timeout / 1000:
                    timeout = 1
                    break
                time.sleep(min(0.04 + waited_s / 10, 0.5))
            getattr(sync_api.expect(self._locator), name)(*expected, timeout=timeout)

        return check if name in _SEEMS_TO else getattr(sync_api.expect(self._locator), name)
