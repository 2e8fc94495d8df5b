"""The devices that fit a carrier, in words and as a table."""

import math

from mecdash.charts.blocks import Blocks, TextTable
from mecdash.model.cell import CARRIERS, Cell
from mecdash.model.scenario import Scenario
from mecdash.model.units import Unit, format_bytes, format_hz, format_percent, format_quantity
from mecdash.traffic.cell.capacity import Capacities, PolicyCapacity
from mecdash.traffic.cell.remedies import MOST_COVERAGE_DB, Remedy
from mecdash.traffic.policies import EDGE_ONLY, IN_A_CELL, UNICAST, policies

PLAIN_NAMES = {
    "unicast": "Send to each device alone",
    "edge-only": "With multicast",
    "lru": "With a plain cache",
    "lru-compute": "With a cache and computing",
    "plan": "The paper's plan",
    "carrier-aware": "Ours: compute only at peaks",
}
_CANNOT_HELP = {
    "cache": "even if it held every output",
    "energy": "even if every request could be computed",
    "coverage": f"even with {MOST_COVERAGE_DB} dB more",
    "carrier": "however wide",
}


def verdict(found: Capacities) -> str:
    """Such as "13 devices fit; without caching or computing, 6."."""
    name, plain = found.recommended, found.policies.get(EDGE_ONLY.name)
    best = found.policies[name]
    if best.at_least and found.any_number_fits and name != UNICAST.name:
        return "Any number of devices fit: one multicast of every task fits the carrier at once."
    if best.at_least and found.is_logged:
        lead = (
            f"All {best.capacity:,} devices of the log fit" if best.capacity > 1 else "The log's device fits"
        )
    elif best.at_least:
        lead = f"At least {best.capacity:,} devices fit, the most that can be tried"
        if found.cell.multicast and name != UNICAST.name:
            lead += ", and with multicast any number may"
    else:
        lead = {0: "No device fits", 1: "1 device fits"}.get(best.capacity, f"{best.capacity:,} devices fit")
    if plain is None or not best.capacity:
        return f"{lead}."
    if plain.capacity == best.capacity:
        return f"{lead}, even without caching or computing."
    return f"{lead}; without caching or computing, {count_text(plain) if plain.capacity else 'none'}."


def crowd_text(found: Capacities) -> str:
    name, cell = found.recommended, found.cell
    best, share = found.policies[name], f"{100 * cell.on_time:g} %"
    return (
        f"That is on {cell.carrier_text}, with the policy {name}. A crowd of {found.devices:,} "
        f"{'fits' if found.fits else 'does not fit'}: {format_percent(best.satisfied)} of its devices get "
        f"{share} of their requests on time, and {100 * cell.satisfied:g} % must."
    )


def count_text(capacity: PolicyCapacity) -> str:
    return f"{'at least ' * capacity.at_least}{capacity.capacity:,}"


def remedy_text(remedy: Remedy, cell: Cell) -> str:
    resource, now, value = remedy
    if value is None:
        return f"cannot help, {_CANNOT_HELP[resource]}"
    if resource == "cache":
        return f"{format_bytes(value)} on each device, in place of {format_bytes(now)}"
    if resource == "coverage":
        return f"{value - now:g} dB more for every device"
    if resource == "energy":
        power = f" ({format_quantity(value / cell.slot_s, Unit.WATTS, 2)})" if cell.slot_s else ""
        joules = [format_quantity(each, Unit.JOULES) for each in (value, now)]
        return f"{joules[0]} a slot{power} on each device, in place of {joules[1]}"
    text, name = f"{format_hz(value)} for data, in place of {format_hz(now)}", remedy.named_carrier
    ways = [f"{math.ceil(value / now):,} such carriers together"]
    if name:
        ways.append(f"a {CARRIERS[name].label} ({name}) if its coverage is as good")
    return f"{text}: {', or '.join(ways)}"


def content_text(lifetime: int) -> str:
    if not lifetime:
        return "content that does not change"
    return f"content that is renewed {f'every {lifetime:,} slots' if lifetime > 1 else 'each slot'}"


def assumptions(found: Capacities, scenario: Scenario) -> list[str]:
    cell = found.cell
    parts = [
        f"one cell with {format_hz(cell.usable_hz)} for data",
        "no retransmissions",
        "devices that ask in step",
        content_text(cell.lifetime),
        f"{cell.layers} MIMO layer{'s' * (cell.layers > 1)} for a unicast",
        *(["no multicast"] if not cell.multicast else []),
        *([f"fading of {cell.fading_db:g} dB"] if cell.fading_db else []),
        *([f"{cell.coverage_db:g} dB of better coverage"] if cell.coverage_db else []),
    ]
    lines = [f"Assumed: {', '.join(parts)}."]
    for name, carrier in CARRIERS.items():
        if cell.carrier == carrier.width_hz:
            lines.append(
                f"All {format_hz(carrier.width_hz)} count as usable here. A real {carrier.label} has only "
                f"{format_hz(carrier.usable_hz)} for data; for that, choose the carrier {name}."
            )
    if scenario.deadline_s < cell.slot_s / 2:
        deadline, slot = (format_quantity(each, Unit.SECONDS) for each in (scenario.deadline_s, cell.slot_s))
        lines.append(
            f"The deadline of {deadline} is under half of a slot of {slot}, so the carrier idles for "
            "the rest. More devices would fit if they asked at different moments."
        )
    return lines


def capacity_blocks(found: Capacities, scenario: Scenario) -> Blocks:
    known = policies() | IN_A_CELL
    table: TextTable = [
        ("Policy", "Devices that fit", f"On time, of {found.devices:,}", "Satisfied", "What it does"),
        *(
            (
                name,
                count_text(each),
                format_percent(each.on_time),
                format_percent(each.satisfied),
                known[name].summary if name in known else "your own policy",
            )
            for name, each in found.policies.items()
        ),
    ]
    changes: TextTable = [
        ("Change one of", f"For {found.devices:,} to fit with {found.remedied}"),
        *((each.resource.capitalize(), remedy_text(each, found.cell)) for each in found.remedies),
    ]
    return [
        verdict(found),
        crowd_text(found),
        table,
        *([changes] if found.remedies else []),
        *assumptions(found, scenario),
    ]
