"""A value as compressed bytes. Its size is fixed, whereas a Scenario grows as it caches tables."""

import pickle
import zlib
from typing import Generic, TypeVar

Value = TypeVar("Value")


class Packed(Generic[Value]):
    def __init__(self, value: Value) -> None:
        self._data = zlib.compress(pickle.dumps(value, pickle.HIGHEST_PROTOCOL), 1)

    def __len__(self) -> int:
        return len(self._data)

    def unpacked(self) -> Value:
        return pickle.loads(zlib.decompress(self._data))
