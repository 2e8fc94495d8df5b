"""Every message between Python and the browser.

mypy holds Python to these types. `python -m scripts.message_types` writes them to `web/messages.d.ts`, to
which
`deno check` holds the JavaScript.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NotRequired, TypedDict

Values = Mapping[str, float]
"""By parameter name."""
Texts = Mapping[str, str]
Numbers = Sequence[float]


class Request(TypedDict):
    seq: str
    query: Texts
    have: NotRequired[Sequence[str]]
    """The keys of the parts that the browser holds."""
    want: NotRequired[str | None]
    """A slider that is about to move."""
    action: NotRequired[Mapping[str, str | float] | None]
    patient: NotRequired[bool]
    """The browser has the closed forms already, so the reply may wait a moment for the solver."""


class Row(TypedDict):
    """The closed forms at one setting."""

    region: int
    case: int
    ratio: float
    saved: float
    bandwidth_hz: float
    mec_hz: float
    unicast_hz: float
    multicast_ratio: float
    multicast_saved: float
    shares: Numbers
    counts: Numbers
    whole_counts: Numbers
    cache_share: float
    input_share: float
    energy_share: float
    rate_ratio: float
    compute_s: float
    deadline_s: float
    alpha: float
    tasks: float


class Scope(TypedDict):
    """Where something holds: at these values and options, but for its free parameters."""

    at: Values
    free: NotRequired[Sequence[str]]
    options: NotRequired[Texts]


class Part(Scope):
    key: str
    content: Any


class ParameterSpec(TypedDict):
    name: str
    field: str
    symbol: str
    label: str
    meaning: str
    unit: str
    plain_unit: str
    stops: Numbers | None
    log: bool


class Case(TypedDict):
    formula: str
    limit: str
    symbols: str


class Controls(TypedDict):
    parameters: Mapping[str, ParameterSpec]
    sliders: Sequence[str]
    axes: Sequence[str]
    charts: Texts
    usual_charts: Sequence[str]
    modes: Texts
    mode_meanings: Texts
    solvers: Sequence[str]
    presets: Texts
    regions: Sequence[str]
    cases: Mapping[int, Case]
    has_data: bool


class Line(TypedDict):
    stops: Numbers
    rows: Sequence[Row]


class Raster(TypedDict):
    """One map, or one for each stop of a slider, as base64 of a byte for each cell."""

    x: Numbers
    y: Numbers
    levels: int
    gains: str
    regions: str
    stops: Numbers


class SolverCurve(TypedDict):
    stops: Numbers
    saved: Numbers
    most_saved: Sequence[float | None]
    greedy_saved: Numbers
    shares: Sequence[Numbers]


class SolverMap(TypedDict):
    x: Numbers
    y: Numbers
    z: Sequence[Numbers]
    difference: Sequence[Numbers]
    regions: Sequence[int]


class PolicyCurve(TypedDict):
    name: str
    colour: str
    saved: Numbers


class PolicyCurves(TypedDict):
    """Against edge-only, at each chance of a repeat that has been simulated so far."""

    stops: Numbers
    curves: Sequence[PolicyCurve]


class Totals(TypedDict):
    bandwidth_hz: float
    mec_hz: float
    unicast_hz: float
    saved: float


class SolverAnswer(Scope, Totals):
    quality: str
    remarks: str
    counts: Numbers
    bars: Sequence[tuple[str, float]]


class SolverState(TypedDict):
    answer: SolverAnswer | None
    status: str
    waiting: str
    error: str
    follows_drags: bool


class Point(Scope):
    row: Row


class Pin(TypedDict):
    values: Values
    mode: str
    row: Row
    answer: Totals | None


class Outcome(TypedDict):
    choice: str
    text: str


class LessonCard(Scope):
    name: str
    step: int
    steps: int
    lessons: Texts
    text: str
    question: str
    choices: Sequence[str] | None
    outcome: Outcome | None
    ready: bool


class Download(TypedDict):
    name: str
    html: str


class Reply(TypedDict):
    """A handout has only what is required."""

    texts: Texts
    values: Values
    point: Point
    parts: Mapping[str, Part]
    query: Texts
    notices: list[str]
    seq: NotRequired[str | None]
    usual: NotRequired[Texts]
    solver: NotRequired[SolverState]
    poll_ms: NotRequired[int | None]
    pin: NotRequired[Pin]
    lesson: NotRequired[LessonCard]
    code: NotRequired[str]
    download: NotRequired[Download]


class RouteLook(TypedDict):
    name: str
    label: str
    meaning: str
    colour: str
    ink: str
    pattern: str


class Theme(TypedDict):
    accent: str
    muted: str
    highlight: str
    greedy_full: str
    routes: Sequence[RouteLook]


class Handout(TypedDict):
    theme: Theme
    reply: Reply
    fixed: Texts


class ChartData(TypedDict):
    figure: str
    summary: str
    csv: str
    name: str


class SlotRequests(TypedDict):
    """In slot order; `first` holds the index at which each slot's begin."""

    first: Sequence[int]
    device: Sequence[int]
    task: Sequence[int]
    route: Sequence[int]


class SlotStreams(TypedDict):
    first: Sequence[int]
    task: Sequence[int]
    route: Sequence[int]
    hz: Numbers


class SlotScript(TypedDict):
    version: str
    devices: Sequence[str]
    tasks: Sequence[str]
    requests: SlotRequests
    streams: SlotStreams
    multicast_hz: Numbers
    unicast_hz: Numbers
    mec_hz: Numbers
    mean_hz: Numbers
    expected_hz: float
    """The fixed plan's."""
    is_plan: bool
