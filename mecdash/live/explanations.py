"""For each region: its formula, and what limits the gain there.

`{column:style}` is filled from a `Row`; `_x` is a subscript.
"""

from mecdash.live.frames import SPARE_ENERGY_CASE
from mecdash.live.messages import Case
from mecdash.model.symmetric import Region

_CACHE = "β_c = C/(F·O) is the share of outputs that the cache holds, with O = α·I."
_ENERGY = "β_e = Ē/(μ·I·w·f₁²) is the share of tasks that the energy computes."
_RATES = "R₃/R₄ is an input's download rate over an output's."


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
        "Cache limits the gain: an output is no larger than its input, so local computing saves nothing.",
        _CACHE,
    ),
    Region.ENERGY_LIMITED: _case(
        "1 − β_c − (1 − 1/α)·β_e",
        "1 − {cache_share:number} − (1 − 1/{alpha:number})·{energy_share:number}",
        "Energy limits the gain: it computes only {energy_share:percent} of the tasks, so any cache "
        "beyond their inputs must hold outputs, which are larger.",
        _CACHE,
        _ENERGY,
    ),
    Region.DOWNLOAD_AND_COMPUTE: _case(
        "1 − αβ_c − (1 − R₃/R₄)·(β_e − αβ_c)",
        "1 − {input_share:number} − (1 − {rate_ratio:number})·({energy_share:number} − {input_share:number})",
        "Cache and energy both limit the gain: the cache holds {input_share:percent} of the inputs, "
        "and the energy computes {energy_share:percent} of the tasks.",
        _CACHE,
        _ENERGY,
        _RATES,
    ),
    SPARE_ENERGY_CASE: _case(
        "(1 − αβ_c)·R₃/R₄",
        "(1 − {input_share:number})·{rate_ratio:number}",
        "Cache and deadline limit the gain: the energy computes every task, but an input that is not cached "
        "must arrive in what computing ({compute_s:seconds}) leaves of {deadline_s:seconds}.",
        _CACHE,
        _RATES,
    ),
    Region.CACHE_LIMITED: _case(
        "1 − αβ_c",
        "1 − {alpha:number}·{cache_share:number}",
        "Cache limits the gain: computing takes {compute_s:seconds} of the {deadline_s:seconds} deadline, so "
        "downloading an input would be no cheaper than downloading the output.",
        _CACHE,
    ),
    Region.CPU_TOO_SLOW: _case(
        "1 − β_c",
        "1 − {cache_share:number}",
        "The deadline limits the gain: computing would take {compute_s:seconds}, more than the "
        "{deadline_s:seconds} allowed, so only cached outputs help.",
        _CACHE,
    ),
    Region.NOTHING_TO_SEND: _case(
        "(n₄ + n₃·R₃/R₄)/F",
        "0/{tasks:number}",
        "Nothing limits the gain: every task is served from the device's own cache.",
        "n₃ and n₄ count the tasks whose input or output is downloaded.",
        _RATES,
    ),
}
