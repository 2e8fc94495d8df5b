"""Who is the device? The first forwarded address if there is one, and never a port."""

import re
from collections.abc import Mapping, Sequence

import numpy as np

from mecdash.files.logs.names import Names
from mecdash.files.notes import counted
from mecdash.files.tables.addresses import ends_in_port, first_address
from mecdash.files.tables.columns import Column
from mecdash.files.tables.table import Table, clean
from mecdash.model.arrays import Ints
from mecdash.model.errors import Advice, quoted

_ONE_DEVICE = "all"
_HOST_AND_PORT = re.compile(r"(localhost|(?:[\w-]+\.)+[A-Za-z]{2,}):\d{4,5}")


class Clients:
    """Finds each row's device in one file."""

    def __init__(self, table: Table, columns: Mapping[str, Column], names: Names) -> None:
        self._table, self._columns, self._names = table, columns, names
        sample = table.sample[columns["device"].index][:200] if "device" in columns else []
        self._has_ports = 2 * sum(map(ends_in_port, sample)) > len(sample)
        self._shortened: tuple[str, str] | None = None
        self._forwarded_rows = 0

    def codes(self, cells: Mapping[str, Sequence[str]], rows: Ints) -> Ints:
        direct = self._names.codes(cells.get("device") or [_ONE_DEVICE] * len(rows), rows, self._name)
        if not any(cells.get("forwarded", ())):
            return direct
        forwarded = self._names.codes(cells["forwarded"], rows, first_address)
        self._forwarded_rows += int((forwarded >= 0).sum())
        return np.where(forwarded >= 0, forwarded, direct)

    def _name(self, cell: str) -> str:
        name = clean(cell)
        if not ("." in name or ":" in name):
            return name
        host = _HOST_AND_PORT.fullmatch(name)
        short = host[1] if host else first_address(name, has_port=self._has_ports) or name
        if short != name:
            self._shortened = min(self._shortened or (name, short), (name, short))
        return short

    def report(self) -> None:
        name, assumed = self._table.name, self._table.notes.assumed
        if "device" not in self._columns:
            assumed.append(f"{name}: all requests come from one device, called {quoted(_ONE_DEVICE)}")
        if self._shortened and not self._forwarded_rows:
            logged, short = map(quoted, self._shortened)
            assumed.append(f"{name}: a device is an address without port or proxies, as {short} for {logged}")
        if self._forwarded_rows:
            text = (
                f"{name}: in {counted(self._forwarded_rows, 'row')} the device is the first address in "
                f"{quoted(self._columns['forwarded'].header)}; to take the proxy, choose no such column"
            )
            assumed.append(Advice(text, "--column forwarded="))
