"""What a check declares, what it is given, and what it gives back."""

import dataclasses
import functools
from collections.abc import Callable, Mapping
from typing import Any, Literal, Protocol

from mecdash.charts.blocks import Blocks
from mecdash.explore.view.state import View
from mecdash.files.logs.matching import log_warnings, match_log
from mecdash.files.logs.request_log import RequestLog
from mecdash.files.tables.table import Reading
from mecdash.model.arrays import Routes
from mecdash.model.cell import Cell
from mecdash.model.scenario import Scenario
from mecdash.model.slots import Requests
from mecdash.solvers.planner import Planner
from mecdash.solvers.result import Result
from mecdash.traffic.load import DEFAULT_CARRIERS_HZ


class Answer(Protocol):
    def blocks(self) -> Blocks: ...


@dataclasses.dataclass(frozen=True)
class Progress:
    done: int
    total: int | None = None
    unit: str = "solves"
    so_far: Answer | None = None
    note: str = ""
    """Why the work is waiting."""
    known: str = ""
    """One line on what has been established so far."""


@dataclasses.dataclass(frozen=True)
class Inputs:
    scenario: Scenario
    log: RequestLog | None = None
    routes: Routes | None = None
    """The plan, if there is one already."""
    planner: Planner = dataclasses.field(default_factory=Planner)
    use: Literal["command", "page", "report"] = "command"
    wants_file: bool = False
    """Whether the check's output will be asked for."""
    earlier: Any = None
    """On the page, the check's previous answer, even if partial, so that its work can be reused."""
    report: Callable[[Progress], object] = id
    cell: Cell = Cell()
    """This and the next two are the venue's, if the scenario came from a preset or an address."""
    repeat_chance: float = 0.0
    view: View | None = None
    reading: Reading = dataclasses.field(default_factory=Reading)
    """For any further file that the check reads."""

    def cell_with(self, values: Mapping[str, str | float | None]) -> Cell:
        """The cell with those of the values that are given, and with the log's length of a slot.

        Without a log, that is the length with which the scenario was imported, unless the cell has one.
        """
        imported_s = None if self.cell.slot_s else (self.scenario.reading or {}).get("slot_s")
        values = {"slot": self.log.slot_s if self.log else imported_s, **values}
        return self.cell.with_values({key: value for key, value in values.items() if value is not None})

    @functools.cached_property
    def matched(self) -> tuple[Requests, list[str]]:
        """The log's requests by the scenario's indices, and notes on all that are left out."""
        assert self.log
        return match_log(self.scenario, self.log)

    def log_warnings(self) -> list[str]:
        return log_warnings(self.scenario, self.log, self.matched[0]) if self.log else []


@dataclasses.dataclass(frozen=True)
class Field:
    """One keyword of a check: a flag of its command, and a control on the page."""

    name: str
    label: str
    kind: Literal[
        "hertz",
        "carriers",
        "share",
        "choice",
        "switch",
        "count",
        "text",
        "file",
        "axes",
        "method",
        "methods",
        "policies",
        "pin",
    ]
    meaning: str = ""
    default: Any = None
    required: bool = False
    flag: str = ""
    """By default the name, with dashes."""
    metavar: str = ""
    choices: Mapping[str, str] = dataclasses.field(default_factory=dict)
    """Value → label. For a text, the page offers these and takes others too."""
    limits: tuple[float, float] = (0, 1)
    """The least and greatest value of a count, or of a share's slider."""
    suggest: Callable[[Result], Any] | None = None
    """The page's default, from the plan."""
    on_page: bool = True
    needs_log: bool = False
    is_minor: bool = False
    """The page has it under "More"."""
    placeholder: str = ""
    """What an empty text means."""


@dataclasses.dataclass(frozen=True)
class Output:
    """What `-o` writes, and the page's download."""

    label: str
    file_name: str
    content: Callable[[Any], bytes | None]
    """From the answer; None if there is nothing to write."""
    is_checkpoint: bool = False
    """The command needs the path, as the keyword `output`, and writes the file itself as it goes."""


@dataclasses.dataclass(frozen=True)
class Check:
    name: str
    question: str
    """The heading on Your data and in the report."""
    run: Callable[..., Answer]
    """Takes `Inputs`, then the fields by keyword. It runs in a worker, so it must be importable."""
    command: str = ""
    """The line in `mecdash --help`. Without one there is no command; with one the answer needs `to_json`."""
    lead: str = ""
    fields: tuple[Field, ...] = ()
    log: Literal["needed", "optional", "unused"] = "unused"
    takes_plan: bool = False
    """It is given a plan, and solves nothing."""
    output: Output | None = None
    button: str = ""
    """If set, the page waits for this button."""
    in_report: bool = False
    """Whether a report includes it by default."""
    is_slow_for: Callable[[Inputs], bool] = lambda _: False
    """Whether it would hold up a report, which then leaves it out unless it has been run."""
    preview: Callable[..., Answer | None] | None = None
    """Called like `run`, for what the page can show at once. It runs in the server, so it must be quick."""

    advice: Callable[[Any], tuple[str, float, bool] | None] | None = None
    """From the answer, a change for the page to offer: a parameter, a number, and whether it is a factor."""

    def defaults(self) -> dict[str, Any]:
        return {field.name: field.default for field in self.fields}


def json_with_warnings(answer: Any, inputs: Inputs) -> dict[str, Any]:
    keys: dict[str, Any] = answer.to_json()
    return keys | {"warnings": list(dict.fromkeys([*inputs.log_warnings(), *keys.get("warnings", ())]))}


FIT = Field(
    "fit",
    "Learn from the first",
    "share",
    "the share of the log's slots to learn from",
    0.5,
    limits=(0.1, 0.9),
)
CARRIERS = Field(
    "carriers_hz",
    "Carrier width",
    "carriers",
    "count the slots that need more than this usable width, or a carrier such as 5g-100; may be repeated",
    DEFAULT_CARRIERS_HZ,
    flag="--carrier",
)
LIFETIME = Field(
    "lifetime",
    "Content lifetime",
    "text",
    "renew all content every N slots, or after a time such as 1s (default: never)",
    metavar="N|T",
    on_page=False,
)
"""The page has one box for all checks, under Setting, and hands its value over in `Inputs.cell`."""
TRACE = Field(
    "trace", "", "text", "write each policy's routes there, as NAME.csv", metavar="FOLDER", on_page=False
)
