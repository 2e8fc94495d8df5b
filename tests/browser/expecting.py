"""Playwright's `expect`, without its cost while an element is still to come."""

from playwright import sync_api

_NEED_THE_ELEMENT = {"to_be_visible", "to_contain_text", "to_have_attribute", "to_have_text", "to_have_value"}


class expect:
    """Playwright describes the whole page after each try that finds no element, so wait for one first."""

    def __init__(self, locator):
        self._locator = locator

    def __getattr__(self, name):
        def check(*expected, **options):
            if name in _NEED_THE_ELEMENT:
                self._locator.first.wait_for(state="attached", timeout=options.get("timeout"))
            getattr(sync_api.expect(self._locator), name)(*expected, **options)

        return check
