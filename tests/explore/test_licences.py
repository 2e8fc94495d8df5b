import pytest

from mecdash.explore.publish.page import handout_html, site_html
from mecdash.explore.view.state import View


@pytest.mark.parametrize("make", [lambda: site_html([]), lambda: handout_html(View(), "cache")])
def test_a_file_that_is_handed_on_has_the_whole_licences_of_its_font_and_of_plotly(make):
    text = " ".join(make().split())
    for passage in (
        "Red Hat, Inc.",
        "PERMISSION & CONDITIONS",
        "OTHER DEALINGS IN THE FONT SOFTWARE.",
        "Plotly Technologies Inc. Permission is hereby granted",
        "OTHER DEALINGS IN THE SOFTWARE.",
    ):
        assert passage in text
