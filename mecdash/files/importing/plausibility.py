"""Signs that a file was not read as its owner meant it."""

import re
from collections.abc import Mapping

from mecdash.files.notes import Kind
from mecdash.files.tables.columns import Column
from mecdash.files.tables.table import Table
from mecdash.model.channels import efficiency_warnings
from mecdash.model.errors import Advice, Message, quoted
from mecdash.model.scenario import Scenario
from mecdash.model.units import Unit, format_quantity

# A missing unit prefix, as in J for mJ, makes a value wrong by a factor of 1,000 or more.
_SUSPECT_FACTOR = 1000
_WORD = re.compile(r"[A-Z]?[a-z]+|[A-Z]+(?![a-z])")


def unit_warnings(scenario: Scenario) -> list[str]:
    """Warn of implausible values, such as a number in MB that lacked its unit and was read as bits."""
    found = []
    if not scenario.can_compute.any():
        deadline = format_quantity(scenario.deadline_s, Unit.SECONDS)
        found.append(
            f"No device can compute any task within the deadline of {deadline}: "
            f"the fastest CPU has {format_quantity(scenario.cpu_hz.max(), Unit.HERTZ)}."
        )
    smallest_bits = min(scenario.input_bits.min(), scenario.output_bits.min())
    if 0 < scenario.cache_bits.max() < smallest_bits:
        largest = format_quantity(scenario.cache_bits.max(), Unit.BITS)
        found.append(f"No cache can hold any task: the largest has {largest}.")
    most_j = scenario.request_energy_j.max(where=scenario.can_compute, initial=0)
    if 0 < _SUSPECT_FACTOR * most_j < scenario.energy_j.min():
        found.append(
            f"Every energy budget is {format_quantity(scenario.energy_j.min(), Unit.JOULES)} a slot or more, "
            f"but no task takes more than {format_quantity(most_j, Unit.JOULES)}."
        )
    return [Message(f"{text} Are the units right?", Kind.UNITS) for text in found] + efficiency_warnings(
        scenario.spectral_efficiency, "devices"
    )


def lookalike_warnings(table: Table, found: Mapping[str, Column]) -> list[str]:
    """Warn of an unused column, such as avg_sinr, whose name suggests a field that was not found."""
    used = {column.index for column in found.values()}
    return [
        Advice(
            f"{table.name}: column {quoted(header)} was not used. If it holds {field.name}, choose it",
            f"--column {field.name}=NAME",
            Kind.COLUMN,
        )
        for index, header in enumerate(table.header)
        for field in table.layout[1:]
        if index not in used
        and field.name not in found
        and any(field.rank(word) is not None for word in _WORD.findall(header))
    ]
