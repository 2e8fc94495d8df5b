"""The live view's words: each region's formula and limit, and what each term means.

`{name:style}` is filled from a `TheoryRow` or a parameter; `_x` is a subscript.
"""

from mecdash.explore.protocol.messages import Case
from mecdash.explore.view.theory import SLOWED_ENERGY_CASE, SPARE_ENERGY_CASE
from mecdash.model.plan import ROUTE_MEANINGS, ROUTE_NAMES
from mecdash.model.setting import PARAMETERS
from mecdash.model.symmetric import Region

QUESTIONS = {
    "Explore": "How much radio bandwidth is saved when devices cache and compute?",
    "Will it fit": "Will your devices fit one carrier?",
    "Your data": "What should your own devices do?",
    "Solvers": "How do the methods compare?",
    "Paper": "Do the paper's results hold?",
    "Lessons": "Where does the saving come from?",
    "One slot": "What happens in one time slot?",
}
"""Each page's title."""

_CACHE = "β_c = C/(F·O) is the share of outputs that the cache holds, with O = α·I."
_ENERGY = "β_e = Ē/(μ·I·w·f₁²) is the share of tasks that the energy computes."
_RATES = "R₃/R₄ is an input's download rate over an output's."
_SLOWED = "β = Ē·τ²/(μ·(I·w)³) is the share of tasks that the energy computes at the slowest clock in time."
_TIME = "u is the share of the deadline for which route 3 computes:"
_PART_DOWNLOADED = (
    "1 − αβ_c − (β − αβ_c)·u²·(1 − 1/(α·(1 − u)))",
    "1 − {input_share:number} − ({energy_multiple:number} − {input_share:number})·{time_share:number}²"
    "·(1 − {rate_ratio:number})",
)


def _case(formula: str, filled: str, limit: str, *symbols: str) -> Case:
    return {
        "formula": f"bandwidth ÷ edge-only = B*/B_MEC = {formula} = {filled} = {{ratio:number}}",
        "limit": limit,
        "symbols": " ".join(symbols),
    }


CASES: dict[int, Case] = {
    Region.SMALL_OUTPUT: _case(
        "1 − β_c",
        "1 − {cache_share:number}",
        "an output is no larger than its input, so computing saves nothing and only the cache helps.",
        _CACHE,
    ),
    Region.ENERGY_LIMITED: _case(
        "1 − β_c − (1 − 1/α)·β_e",
        "1 − {cache_share:number} − (1 − 1/{alpha:number})·{energy_share:number}",
        "energy computes only {energy_share:percent} of the tasks, and the cache fills with outputs. "
        "More of either helps.",
        _CACHE,
        _ENERGY,
    ),
    Region.DOWNLOAD_AND_COMPUTE: _case(
        "1 − αβ_c − (1 − R₃/R₄)·(β_e − αβ_c)",
        "1 − {input_share:number} − (1 − {rate_ratio:number})·({energy_share:number} − {input_share:number})",
        "the cache holds only {input_share:percent} of the inputs, "
        "and the energy computes only {energy_share:percent} of the tasks.",
        _CACHE,
        _ENERGY,
        _RATES,
    ),
    SPARE_ENERGY_CASE: _case(
        "(1 − αβ_c)·R₃/R₄",
        "(1 − {input_share:number})·{rate_ratio:number}",
        "the cache holds only {input_share:percent} of the inputs. The others must arrive in what computing "
        "({compute_s:seconds}) leaves of {deadline:seconds}.",
        _CACHE,
        _RATES,
    ),
    Region.CACHE_LIMITED: _case(
        "1 − αβ_c",
        "1 − {alpha:number}·{cache_share:number}",
        "the cache is full. Computing takes {compute_s:seconds} of the {deadline:seconds} deadline, "
        "which leaves too little time to download inputs cheaply.",
        _CACHE,
    ),
    Region.CPU_TOO_SLOW: _case(
        "1 − β_c",
        "1 − {cache_share:number}",
        "computing would take {compute_s:seconds}, more than the "
        "{deadline:seconds} allowed, so only cached outputs help.",
        _CACHE,
    ),
    Region.NOTHING_TO_SEND: _case(
        "(n₄ + n₃·R₃/R₄)/F",
        "0/{tasks:number}",
        "every task is served from the device's own cache.",
        "n₃ and n₄ count the tasks whose input or output is downloaded.",
        _RATES,
    ),
    SLOWED_ENERGY_CASE: _case(
        "1 − β_c − (1 − 1/α)·β",
        "1 − {cache_share:number} − (1 − 1/{alpha:number})·{energy_share:number}",
        "even at the slowest clock, energy computes only {energy_share:percent} of the tasks, "
        "and the cache fills with outputs.",
        _CACHE,
        _SLOWED,
    ),
    Region.THRIFTY_CLOCK: _case(
        *_PART_DOWNLOADED,
        "downloaded inputs are computed at {route3_cpu_hz:clock}, which saves most per joule, "
        "and still the energy runs out.",
        _CACHE,
        _SLOWED,
        f"{_TIME} 1 − (1 + √(1 + 8α))/(4α).",
    ),
    Region.BALANCED_CLOCK: _case(
        "(1 − αβ_c)/(α·(1 − u))",
        "(1 − {input_share:number})/({alpha:number}·(1 − {time_share:number}))",
        "the energy covers every task, but only at {route3_cpu_hz:clock}. "
        "More energy would leave longer for each download.",
        _CACHE,
        _SLOWED,
        f"{_TIME} √((1 − αβ_c)/(β − αβ_c)).",
    ),
    Region.FULL_CLOCK: _case(
        *_PART_DOWNLOADED,
        "downloaded inputs need the CPU's top speed, {route3_cpu_hz:clock}, and the energy runs out.",
        _CACHE,
        _SLOWED,
        f"{_TIME} I·w/(f₁·τ).",
    ),
}

PLAN_LIMITS = {
    Region.SMALL_OUTPUT: CASES[Region.SMALL_OUTPUT]["limit"],
    Region.ENERGY_LIMITED: "both energy and cache are used up.",
    Region.DOWNLOAD_AND_COMPUTE: "the cache is full, so the plan also downloads inputs, as far as energy "
    "and deadline allow.",
    Region.CACHE_LIMITED: "the cache is full, and downloading inputs to compute them gains little.",
    Region.CPU_TOO_SLOW: "computing would miss the deadline for nearly all requests, so only cached "
    "outputs help.",
    Region.NOTHING_TO_SEND: "the plan needs at most 1 % of edge-only.",
}
"""What limits a plan for unequal devices, by the region that it resembles."""

_REGIONS = {
    Region.SMALL_OUTPUT: "outputs are no larger than inputs, so only cached outputs help",
    Region.ENERGY_LIMITED: "the energy cannot compute all the inputs that the cache could hold",
    Region.DOWNLOAD_AND_COMPUTE: "energy is left over, so devices also download inputs and compute them",
    Region.CACHE_LIMITED: "the CPU is fast enough for cached inputs, but not for downloaded ones",
    Region.CPU_TOO_SLOW: "computing on the device would miss the deadline",
    Region.NOTHING_TO_SEND: "every task is served from the cache, so no radio is needed. "
    "On the solver's map, up to 1 % of edge-only may remain",
    Region.THRIFTY_CLOCK: "energy is short, so route 3 runs at the clock that saves most bandwidth per joule",
    Region.BALANCED_CLOCK: "devices compute all that they download, as fast as their energy allows",
    Region.FULL_CLOCK: "route 3 runs at f₁, so a faster CPU would help",
}

TERMS = {
    "radio bandwidth": "The width of spectrum that the downloads need, on average. A 5G carrier has 100 to "
    "400 MHz. It is scarce, so less is better",
    "edge server": "A computer at the base station. It can compute any task and send the result by radio",
    "edge-only": "The yardstick: devices neither cache nor compute, and the server multicasts every result",
    "unicast": "A separate transmission for each device",
    "multicast": "One transmission for all devices that ask for the same data in the same time slot",
    "caching": "Keeping data on the device, so that it need not be sent",
    "computing": "The device works out a result from its input, which is smaller to keep or to send",
    "task": "Something that a device asks for, such as one view of a VR scene. It is computed from an input",
    "request": "One device asking for one task. A popular task gets many",
    "input": "The data from which a task is computed, such as a 3D scene",
    "output": "A task's result, such as a rendered picture",
    "slot": "A short period in which each device asks for one task",
    "deadline": PARAMETERS["deadline"].meaning,
    "route": "One of four ways to serve a request",
    "theory": "The formula for identical devices and tasks: the paper's, or ours for a scaled clock. It"
    " may split a task between routes",
    "solver's plan": "One route for each device and task, found by search and scored exactly",
    "best possible": "Measured against a proved bound on all plans that fix one of the four routes for each "
    "device and task, at a fixed clock. A scaled clock or coded multicast can need less",
    "fixed clock": "Every task is computed at f₁, as in the paper",
    "scaled clock": "The CPU may run below f₁, where a cycle takes less energy. This is not in the paper",
    "coded multicast": "Devices cache random pieces of every output and compute nothing. The server sends "
    "XORs, each of which serves several different requests",
    "bound": "Proved: no plan on the four routes, at a fixed clock, can do better than this",
    "upper bound": "The true figure is this or less",
    "best single change": "Of twice the cache, twice the energy, and twice or half the CPU speed, the one "
    "that saves most. If none adds half a point, larger steps are tried",
    "baseline": "A simple rule that one would try first",
    "greedy-cache": "A simple rule: cache the outputs that save most for their size",
    "greedy": "A simple rule: cache inputs or outputs in order of worth, then compute with the energy left",
    "greedy-full": "The strongest of the simple rules, which weighs all four routes",
    "LRU": "A cache that drops what it has not used for longest",
    "B*": "The least mean bandwidth",
    "B_MEC": "The mean bandwidth of edge-only",
    "β_c": "The share of all outputs that the cache can hold",
    "β_e": "The share of tasks that the energy is enough to compute",
    "R₃": "The rate at which an input must arrive, to leave time for computing",
    "R₄": "The rate at which an output must arrive",
    "O": "The size of a task's output",
    **{f"n{'₁₂₃₄'[route - 1]}": f"A device's tasks on route {route}" for route in ROUTE_NAMES},
    **{name: f"Route {route}: {ROUTE_MEANINGS[route]}" for route, name in ROUTE_NAMES.items()},
    **{region.label: f"In this region {words}" for region, words in _REGIONS.items()},
    **{each.symbol: f"{each.label}. {each.meaning}" for each in PARAMETERS.values() if each.scaling},
}
"""Each becomes a tooltip wherever it appears in the live view's text."""
