"""Every check, in the order of the page and of the report."""

from mecdash.checks import a_or_b, capacity, compare, holdout, margins, replay, size
from mecdash.checks.sweep import command as sweep

CHECKS = {
    module.CHECK.name: module.CHECK
    for module in (capacity, compare, replay, holdout, size, margins, a_or_b, sweep)
}
