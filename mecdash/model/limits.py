"""The sizes and magnitudes that mecdash accepts."""

from mecdash.model.errors import InputError

MAX_DEVICES = 2_000
MAX_TASKS = 100_000
MAX_PAIRS = 5_000_000
MAX_LOG_ROWS = 10_000_000
MAX_TABLE_ROWS = 500_000
MAX_LOG_NAMES = 1_000_000
"""Different devices, or tasks, in a log from which the busiest are then kept."""
MAX_FILE_BYTES = 200_000_000
MAX_LINE_BYTES = 500_000
MAX_COLUMNS = 200

# Energy multiplies five quantities, so these keep every product inside a float's range.
SMALLEST_QUANTITY = 1e-50
LARGEST_QUANTITY = 1e50


def check_size(devices: int, tasks: int) -> None:
    """Refuse a scenario that is empty or past a limit, before anything that large is allocated."""
    if devices < 1 or tasks < 1:
        raise InputError("a scenario needs at least one device and one task")
    for count, limit, noun in (
        (devices, MAX_DEVICES, "devices"),
        (tasks, MAX_TASKS, "tasks"),
        (devices * tasks, MAX_PAIRS, "(device, task) pairs"),
    ):
        if count > limit:
            raise InputError(f"{count:,} {noun} is past the limit of {limit:,} {noun}")


def range_fault(value: float, *, zero_allowed: bool) -> str | None:
    """Why `value` is not a usable physical quantity, or None if it is one."""
    if SMALLEST_QUANTITY <= value <= LARGEST_QUANTITY or (zero_allowed and value == 0):
        return None
    if value > 0:
        return f"must lie between {SMALLEST_QUANTITY:g} and {LARGEST_QUANTITY:g}, not {value:g}"
    return f"must be {'zero or more' if zero_allowed else 'more than zero'}, not {value:g}"
