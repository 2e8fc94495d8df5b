"""One call that a worker makes."""

import dataclasses
import math
import threading
import time
from collections.abc import Callable, Hashable
from typing import Any, Literal

from mecdash.model.errors import InputError

JobState = Literal["waiting", "running", "done", "cancelled", "failed", "lost"]

LOST_NOTICE = "A solver process stopped unexpectedly. A new one has taken its place."

# A hidden browser tab may poll only once a minute.
_ABANDONED_AFTER_S = 150.0


@dataclasses.dataclass(eq=False)
class Job:
    """`function(*args, report=…, cancelled=…)`, where both `function` and `args` can be pickled.

    The function may call `report(value)` to publish `progress`, and should return soon after `cancelled()`
    turns true; what it then returns is kept in `value`.
    """

    owner: str
    function: Callable[..., Any]
    args: tuple[Any, ...]
    background: bool = False
    """A background job waits for everyone's other jobs."""
    on_change: "Callable[[Job], None] | None" = None
    """Called from a pool thread after each report, and once when the job has ended."""
    on_done: Callable[[Hashable, Any], None] | None = None
    """Gets `key` and `value`, unless the job fails or is cancelled."""
    key: Hashable = None
    retries: int = 0
    """How many more times it runs if its worker dies. After that it ends as "lost"."""
    grace_s: float = 5.0
    """How long after a cancellation its worker is killed."""
    state: JobState = "waiting"
    progress: Any = None
    value: Any = None
    error: InputError | None = None
    made_at: float = dataclasses.field(default_factory=time.monotonic)
    cancelled_at: float | None = None
    wanted_until: float = math.inf
    _end: threading.Event = dataclasses.field(default_factory=threading.Event)

    @property
    def ended(self) -> bool:
        return self.state not in ("waiting", "running")

    @property
    def so_far(self) -> Any:
        return self.value or self.progress

    @property
    def was_abandoned(self) -> bool:
        """Whether the job ended without an answer because nobody kept it alive."""
        return self.state == "cancelled" and not self.value and (self.cancelled_at or 0) > self.wanted_until

    def wait(self, most_s: float) -> bool:
        return self._end.wait(most_s)

    def cancel(self) -> None:
        if self.cancelled_at is None:
            self.cancelled_at = time.monotonic()

    def keep_alive(self, for_s: float = _ABANDONED_AFTER_S) -> None:
        """Say that someone still waits for the answer. A job that stops hearing this is cancelled."""
        if self.cancelled_at is None:
            self.wanted_until = time.monotonic() + for_s

    def is_unwanted(self) -> bool:
        if time.monotonic() > self.wanted_until:
            self.cancel()
        return self.cancelled_at is not None

    def changed(self) -> None:
        if self.on_change is not None:
            self.on_change(self)

    def end(self, state: JobState, value: Any = None, error: InputError | None = None) -> None:
        if state == "done" and self.on_done:
            self.on_done(self.key, value)
        self.value, self.error, self.args, self.state = value, error, (), state
        self._end.set()
        self.changed()
        self.on_change = self.on_done = None
