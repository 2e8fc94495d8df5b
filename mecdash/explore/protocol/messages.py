"""Every message between Python and the browser.

mypy holds Python to these types. `python -m scripts.generate` writes them to `web/messages.d.ts`, to which
`deno check` holds the JavaScript.
"""

from collections.abc import Mapping, Sequence
from typing import Any, NotRequired, TypedDict

Values = Mapping[str, float]
"""By parameter name."""
Texts = Mapping[str, str]
Numbers = Sequence[float]


Change = tuple[str, float]
"""A slider and another value for it."""


class BrowserMessage(TypedDict):
    seq: str
    query: Texts
    have: NotRequired[Sequence[str]]
    """The keys of the parts that the browser holds."""
    ahead: NotRequired[Sequence[Change]]
    """Values that the dragged slider may reach next, to be solved ahead."""
    changes: NotRequired[Sequence[Change]]
    """The candidates for "Best single change"."""
    action: NotRequired[Texts | None]
    patient: NotRequired[bool]
    """The reply may wait a moment for the solver."""
    wants_fit: NotRequired[bool]
    """Explore is at rest, and shows how many devices fit the carrier."""


class Totals(TypedDict):
    bandwidth_hz: float
    mec_hz: float
    unicast_hz: float
    mec_unicast_hz: float
    saved: float
    counts: Numbers
    """n1..n4."""
    shares: Numbers
    """Of the requests, by route."""


class TheoryRow(Totals):
    """The closed forms at one setting."""

    region: int
    case: int
    ratio: float
    multicast_ratio: float
    multicast_saved: float
    cache_share: float
    input_share: float
    energy_share: float
    rate_ratio: float
    compute_s: float
    coded_ratio: float
    energy_multiple: float
    """`energy_share` without its cap of 1."""
    time_share: float
    """u, the share of the deadline for which route 3 computes."""
    route2_cpu_hz: float
    route3_cpu_hz: float


class Part(TypedDict):
    """One result from Python. It is valid while the view matches `at` and `options`, whatever else moves."""

    kind: str
    key: str
    at: Values
    options: Texts
    content: Any


class ParameterSpec(TypedDict):
    name: str
    field: str
    symbol: str
    label: str
    meaning: str
    unit: str
    plain_unit: str
    zero_allowed: bool
    whole: bool
    least: float
    most: float
    names: Sequence[str]
    log: bool
    traffic_only: bool


class UnitSpec(TypedDict):
    example: str
    factors: Mapping[str, tuple[int, int]]
    """Each spelling, as a whole number times a power of ten."""


class Case(TypedDict):
    formula: str
    limit: str
    symbols: str


class Preset(TypedDict):
    label: str
    note: str
    caveat: str
    scene: str
    input_bits: float
    query: Texts


class Controls(TypedDict):
    parameters: Mapping[str, ParameterSpec]
    units: Mapping[str, UnitSpec]
    first: Texts
    """Every parameter of an address, at its default."""
    opening: Texts
    """The query that the bare address stands for."""
    most_efficiency: float
    """Of a real radio, in bit/s/Hz."""
    choices: Mapping[str, Sequence[str]]
    lists: Mapping[str, Sequence[str]]
    charts: Texts
    modes: Texts
    mode_meanings: Texts
    presets: Mapping[str, Preset]
    regions: Sequence[str]
    plan_limits: Sequence[str]
    """By region."""
    cases: Mapping[int, Case]
    terms: Texts
    carriers: Texts
    own: Values | None
    """The means of the visitor's own scenario."""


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
    cuts: Values
    """For two neighbouring grid points, such as "3 4", how far from the first their border lies."""


class PolicyCurve(TypedDict):
    name: str
    colour: str
    saved: Numbers


class PolicyCurves(TypedDict):
    """Against edge-only, at each chance of a repeat that has been simulated so far."""

    stops: Numbers
    curves: Sequence[PolicyCurve]


class PolicyRun(TypedDict):
    need_hz: Numbers
    """Of the slots around the busiest. The other values are of all slots."""
    mean: float
    peak: float
    overflow: float
    """The share of the slots in which a download is late."""
    satisfied: float


class CellRun(TypedDict):
    carrier_hz: float
    policies: Mapping[str, PolicyRun]


class SolverAnswer(Totals):
    region: int
    is_first_look: bool
    """The search for it has not had its usual time yet."""
    quality: str
    remarks: str
    bars: Sequence[tuple[str, float]]
    picture: Sequence[str]
    """The first devices' routes for the busiest tasks, a digit each; 0 where a device never asks."""


class SolverState(TypedDict):
    latest: str
    """The key of the most recent answer for values that the sliders really had."""
    pinned: Totals | None
    status: str
    waiting: str
    follows_drags: bool


class FitPolicy(TypedDict):
    name: str
    label: str
    colour: str
    capacity: int
    at_least: bool
    crowds: Sequence[int]
    """The sizes that were tried."""
    satisfied: Numbers


class FitChange(TypedDict):
    resource: str
    text: str
    query: Texts | None
    """What makes the change in an address; None if no amount is enough."""


class CarrierStream(TypedDict):
    task: int
    route: int
    receivers: Sequence[int]
    """The devices on show that get it on time."""
    hz: float
    late_hz: float
    """What its late devices would add."""


class CarrierSlot(TypedDict):
    requests: Sequence[Numbers]
    """Of the devices on show: device, task, route, and 1 if it is late."""
    streams: Sequence[CarrierStream]
    asked: int
    late: int


class CarrierSlots(TypedDict):
    shown: int
    slots: Sequence[CarrierSlot]


class FitAnswer(TypedDict):
    is_rough: bool
    is_whole: bool
    """It has all its changes."""
    devices: int
    fits: bool
    carrier: str
    usable_hz: float
    on_time: float
    satisfied: float
    """This and `on_time` are the thresholds."""
    recommended: str
    remedied: str
    """The policy that the changes are for."""
    verdict: str
    policies: Sequence[FitPolicy]
    changes: Sequence[FitChange]
    slots: Mapping[str, CarrierSlots]
    """By policy."""
    assumed: Sequence[str]


class Outcome(TypedDict):
    right: list[str]
    text: str


class PlannerLevel(TypedDict):
    devices: Sequence[str]
    pictures: Sequence[str]
    input_bits: Numbers
    output_bits: Numbers
    cache_bits: Numbers
    energy_j: Numbers
    efficiency: Numbers
    popularity: Sequence[Numbers]
    mean_energy_j: Sequence[Numbers]
    costs_hz: Sequence[Numbers]
    """For each picture, by the devices' routes less one, read as a number in base 4."""
    greedy: Sequence[Sequence[int]]
    """Each device does what would be best if it were alone."""
    best: Sequence[Sequence[int]]
    """Proved optimal."""


class LessonCard(TypedDict):
    name: str
    step: int
    query: Texts
    text: str
    question: str
    choices: Sequence[str] | None
    outcome: Outcome | None
    level: str
    """Of the planner, which then replaces the sliders and charts."""
    ready: bool


class LessonCards(TypedDict):
    name: str
    title: str
    steps: Sequence[LessonCard]


class Download(TypedDict):
    name: str
    html: str


class Reply(TypedDict):
    """A published page has only what is required."""

    query: Texts
    """The view to open."""
    parts: list[Part]
    notices: list[str]
    seq: NotRequired[str | None]
    solver: NotRequired[SolverState]
    poll_ms: NotRequired[int | None]
    lesson: NotRequired[LessonCard]
    code: NotRequired[str]
    download: NotRequired[Download]
    publishing: NotRequired[str]
    """How far the page to download is; the browser then asks again."""
    is_fitting: NotRequired[bool]
    """More is to come on how many devices fit, so Explore asks again."""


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


class SitePage(TypedDict):
    title: str
    module: str
    note: str
    style: str
    packed: str
    """The module's data as JSON, deflated and in base64."""


class Site(TypedDict):
    theme: Theme
    reply: Reply
    pages: Mapping[str, SitePage]
    """Those beside Explore and Lessons, by their name in an address."""
    questions: Texts
    fixed: Texts | None
    """What a handout holds fixed."""


class ChartData(TypedDict):
    figure: str
    summary: str
    caption: str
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
    mec_unicast_hz: Numbers
    mean_hz: Numbers
    expected_hz: float
    """The fixed plan's."""
    is_plan: bool
