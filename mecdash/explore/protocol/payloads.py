"""What Python computes for the browser to draw. Each part is built only if the browser lacks it."""

import hashlib
from collections.abc import Collection

from mecdash.explore.protocol.messages import Part, Texts, Values


class Parts:
    """Collects the parts of one reply."""

    def __init__(self, held: Collection[str] = ()) -> None:
        self.new: list[Part] = []
        self._held = set(held)

    def add(
        self,
        kind: str,
        content: object,
        at: Values | None = None,
        options: Texts | None = None,
        version: object = None,
    ) -> str:
        """Gives its key. `content` may be a function that builds it; `version` tells contents apart."""
        key = hashlib.blake2s(repr((kind, at, options, version)).encode(), digest_size=8).hexdigest()
        if key not in self._held:
            self._held.add(key)
            built = content() if callable(content) else content
            self.new.append(Part(kind=kind, key=key, at=at or {}, options=options or {}, content=built))
        return key
