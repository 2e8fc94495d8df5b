"""What SCENARIO may name: a file, a preset, or an address of Explore."""

import os
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple
from urllib.parse import parse_qsl

from mecdash.files.atomic import FilePath
from mecdash.files.saved.scenario_file import read_scenario
from mecdash.model.cell import Cell
from mecdash.model.errors import InputError, quoted, strict_keywords
from mecdash.model.scenario import Scenario

if TYPE_CHECKING:
    from mecdash.explore.view.state import View


class Venue(NamedTuple):
    """A scenario, with the conditions that a preset or an address gives beside it."""

    scenario: Scenario
    cell: Cell = Cell()
    repeat_chance: float = 0.0
    view: "View | None" = None
    """The preset or the address, from which a sweep draws further scenarios."""

    @classmethod
    def of(cls, view: "View") -> "Venue":
        return cls(view.scenario(None), view.cell, view.setting.repeat_chance, view)


def open_venue(name: Scenario | FilePath) -> Venue:
    """An existing file comes first. A preset may be followed by changes, as in `tour&cache=5MB`."""
    if isinstance(name, Scenario):
        return Venue(name)
    if not isinstance(name, str) or os.path.exists(name):  # noqa: PTH110 (Path.exists refuses a long address)
        return Venue(read_scenario(name))
    from mecdash.explore.view.presets import PRESETS
    from mecdash.explore.view.state import OPENING, View, parse_view

    is_url = name.startswith(("http://", "https://", "?", "/?"))
    query = name.partition("#")[0].partition("?")[2] if is_url else name
    first, _, rest = query.partition("&")
    if not (is_url or "=" in first or first in PRESETS):
        if not Path(name).suffix and os.sep not in name:
            raise InputError(
                f"there is no file or preset {quoted(name)}; the presets are {', '.join(PRESETS)}"
            )
        return Venue(read_scenario(name))
    values = dict(parse_qsl(rest if first in PRESETS else query, keep_blank_values=True))
    start = View.of(PRESETS[first]) if first in PRESETS else View() if values else OPENING
    view, notices = parse_view(values, start)
    for notice in notices:
        cause = notice.removesuffix(". The default is used instead.").removesuffix(" and was ignored.")
        raise InputError(f"address {quoted(name)}: {cause}")
    return Venue.of(view)


@strict_keywords
def load(path: FilePath) -> Scenario:
    """Read a scenario. Raises InputError, naming the file, the field and the cause.

    Args:
        path: A JSON file as docs/data.md describes it, gzipped or not; or a preset's name, or an address.

    >>> import mecdash
    >>> mecdash.save(load("mode=unequal&devices=2&tasks=5"), "room.json")
    >>> load("room.json")
    Scenario(2 devices, 5 tasks)
    """
    return open_venue(path).scenario
