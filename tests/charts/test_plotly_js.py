import re

from mecdash.charts.plotly_js import PLOTLY_JS, plotly_js, trimmed

WHOLE = PLOTLY_JS.read_text(encoding="utf-8")


def modules(bundle):
    return set(re.findall(r"var ([\w$]+)=[\w$]+\(\([\w$]+(?:,[\w$]+)?\)=>\{", bundle))


def test_it_is_much_smaller_keeps_its_licences_and_calls_no_module_that_was_cut():
    kept = plotly_js()
    assert len(kept) < len(WHOLE) / 3
    assert kept.startswith(WHOLE[:100]) and "Bundled license information" in kept
    cut = {name for name in modules(WHOLE) - modules(kept) if len(name) > 2}
    assert len(cut) > 100 and not cut & set(re.findall(r"(?<![\w$.])([\w$]+)\(\)", kept))


def test_a_bundle_of_another_layout_is_left_whole():
    for old in ("var Plotly=", ".register([", 'name:"contour"'):
        assert trimmed(other := WHOLE.replace(old, "")) == other
