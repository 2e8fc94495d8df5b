"""The columns that each kind of table may have, under the names and units that people give them."""

import dataclasses
import re
import unicodedata
from collections.abc import Collection, Mapping, Sequence
from decimal import Decimal
from functools import cached_property

from mecdash.model.errors import InputError, quoted
from mecdash.model.units import Unit, unit_factor

_OTHER_PARTIES = re.compile(r"(?i)server|dest|upstream|header|agent|^log$")
_NESTED = 1000

METHODS = "GET|HEAD|POST|PUT|PATCH|DELETE|OPTIONS|CONNECT|TRACE|PROPFIND|PURGE"


@dataclasses.dataclass(frozen=True)
class Field:
    name: str
    aliases: str
    """Other names, as `key_of` spells them. When two columns fit, the earlier alias wins."""
    unit: Unit = Unit.NONE
    plain_units: tuple[str, ...] = ()
    """Units that may be written but change nothing."""
    is_essential: bool = True
    """Whether two columns with its name make a table ambiguous."""
    patterns: tuple[str, ...] = ()
    """For names too varied to list, as `key_of` spells them. They rank after the aliases."""
    never: str = ""
    """A pattern for headers that do not count, although they end in an alias."""

    def rank(self, header: str) -> int | None:
        """Lower is better; None is no match. A nested key, such as request.uri, ranks after all others."""
        key = key_of(header)
        if self.never and re.fullmatch(self.never, key):
            return None
        fitting = (len(self._ranks) + i for i, each in enumerate(self.patterns) if re.fullmatch(each, key))
        if (rank := self._ranks.get(key, next(fitting, None))) is not None or "." not in header:
            return rank
        outer, _, inner = header.rpartition(".")
        rank = None if _OTHER_PARTIES.search(outer) else self._ranks.get(key_of(inner))
        return None if rank is None else rank + _NESTED

    @cached_property
    def _ranks(self) -> dict[str, int]:
        return {
            name: rank for rank, name in enumerate(dict.fromkeys([key_of(self.name), *self.aliases.split()]))
        }

    def factor(self, unit_name: str) -> Decimal:
        """SI units in one `unit_name`."""
        if key_of(unit_name) in self.plain_units:
            return Decimal(1)
        # "mj" in lower case means millijoules, not megajoules.
        return unit_factor("mJ" if unit_name == "mj" else unit_name, self.unit)


@dataclasses.dataclass(frozen=True)
class Column:
    """Where a field is found in a table, and the unit that its header names, if any."""

    index: int
    header: str
    unit_name: str = ""


def _with_ids(names: str) -> str:
    return " ".join(name + ending for name in names.split() for ending in ("", "id", "name"))


_DEVICE = _with_ids("device user client viewer ue host remotehost headset subscriber player terminal")
_FORWARDED = (
    ".*(?<!original)(forwardedfor|xff)",
    ".*(forwarded|forwardedfor|xrealip|connectingip|trueclientip)|fwd|realip",
)
CLIENT_ADDRESSES = (
    "clientip remoteaddr cip remoteip remoteaddress clientaddr clientaddress idorigh sourceip srcip "
    "sourceaddress edgeclientip "
) + " ".join(
    party + kind
    for party in (
        "client",
        "remote",
        "downstreamremote",
        "source",
        "src",
        "peer",
        "user",
        "visitor",
        "caller",
    )
    for kind in ("ip", "ipaddress", "ipaddr", "addr", "address", "host", "ipport")
)
_DEVICE += " clientip ip ipaddress remoteaddr uid"
_RARER_DEVICE = (
    f"{CLIENT_ADDRESSES} "
    + _with_ids("customer visitor member listener reviewer account profile")
    + " useridx remote peer src addr ipaddr clientport"
)
_TASK = _with_ids("task item url uri object content tile file resource asset segment video path page request")
_RARER_TASK = "requesturi requesturl requestpath csuristem csuri clientrequesturi urlpath urloriginal "
_RARER_TASK += _with_ids("movie film song track episode book product article game anime business venue obj")
_RARER_TASK += " asin isbn sku itemidx key " + _with_ids("title album artist")
_RARER_TASK += " requestline httprequest httpurl httpuri httppath httptarget urlfull fullurl originalurl"
_RARER_TASK += " clientrequestpath reqpath requrl uripath originalrequesturiwithargs"
_TIME = (
    "timestamp ts datetime requesttime eventtime unixtime epoch epochtime timelocal createdat t date "
    "timeiso8601 msec unixtimestamp eventtimestamp logtime accesstime starttime startedat playedat ratedat "
    "viewedat listenedat unixreviewtime edgestarttimestamp uts startutc "
    "starteddatetime timegenerated requestdate"
)
_SIZE = (
    "bytes size bodybytessent bytessent scbytes responsebodylen responsebytes responsesize sizebytes "
    "contentlength objectsize objsize filesize edgeresponsebytes downstreamcontentsize sentbytes bytesout "
    "bytesread byteswritten bodybytes bodysize responsebodysize responsebodybytes responselength respbytes "
    "responsecontentsize responsecontentlength respsize outbytes"
)

Layout = tuple[Field, ...]

# In order of preference. A CQI is what the link delivers, and log2(1 + SNR) only its upper limit.
CHANNELS: Layout = (
    Field("spectral_efficiency", "efficiency", plain_units=("bitshz", "bitsshz", "bpshz", "bshz")),
    Field("cqi", "channelqualityindicator widebandcqi wbcqi dlcqi cqiindex"),
    Field("snr_db", "snr sinr", plain_units=("db",)),
)
_HTTP: Layout = (
    Field(
        "size",
        _SIZE,
        Unit.BITS,
        patterns=("(res|resp|response)headers?contentlength",),
        never=".*req(uest)?(body|headers?)?(size|bytes|contentlength)",
    ),
    Field(
        "status",
        "statuscode scstatus httpstatus responsecode responsestatus edgeresponsestatus response code "
        "downstreamstatus elbstatuscode httpstatuscode httpcode responsestatuscode respstatus respcode",
        patterns=(".*(status|statuscode|responsecode)",),
        never=".*(cache|sub|win32)status",
    ),
    Field("method", "verb request requestline", patterns=(".*(method|verb)",)),
    Field("flags", "result responseflags terminationstate xedgedetailedresulttype fromcache"),
    Field("forwarded", "", patterns=_FORWARDED),
    Field(
        "host",
        "xhostheader httphost requesthost cshost clientrequesthost reqhost vhost virtualhost urlhost "
        "urldomain authority domain domainname servername",
        patterns=(".*headers?host",),
    ),
    Field("query", "csuriquery querystring args urlquery uriquery requestquery queryparams qs"),
)
LOG: Layout = (
    Field("device", f"{_DEVICE} {_RARER_DEVICE}", patterns=_FORWARDED),
    Field("task", f"{_TASK} {_RARER_TASK}"),
    Field("slot", "timeslot slotid slotindex slotnumber slotno frame tick step"),
    Field("time", _TIME, Unit.SECONDS, ("utc", "gmt", "iso", "iso8601", "unix", "epoch", "local")),
    Field("date", "day"),
    *(dataclasses.replace(field, is_essential=False) for field in (*_HTTP, *CHANNELS)),
)
DEVICES: Layout = (
    Field("device", f"{_DEVICE} name id {_RARER_DEVICE}"),
    Field("cache_bits", "cache cachesize cachecapacity storage", Unit.BITS),
    Field("energy_j", "energy energybudget energyperslot", Unit.JOULES),
    Field("cpu_hz", "cpu cpuspeed cpufrequency cpufreq cpuclock clock", Unit.HERTZ),
    *CHANNELS,
)
TASKS: Layout = (
    Field("task", f"{_TASK} name id {_RARER_TASK}"),
    Field("input_bits", "input inputsize size filesize objectsize bytes", Unit.BITS),
    Field("output_bits", "output outputsize resultsize", Unit.BITS),
    Field("cycles_per_bit", "cyclesbit work", plain_units=("cyclesbit", "cyclesperbit")),
    Field("alpha", "α outputratio", plain_units=("x",)),
)
FIELD_NAMES = tuple(dict.fromkeys(field.name for field in (*LOG, *DEVICES, *TASKS)))

_BRACKETED_UNIT = re.compile(r"(.+?)\s*[(\[](?:in )?([^()\[\]]*)[)\]]")
_TRAILING_UNIT = re.compile(r"(.+?)(?:[\s_]in)?[\s_/,-]+([^\s_/,-]+)")
_CAMEL_UNIT = re.compile(r"(.+?[a-z])(?:In)?([A-Z][A-Za-z]{0,6})")
_LONGEST_HEADER = 80


def count_known(header: Sequence[str], layout: Layout) -> int:
    """How many of the layout's fields a row would name if it were the header."""
    cells = [cell for cell in header[:200] if cell[:1].isalpha() or cell.startswith(("#", "@"))]
    return sum(any(_match(cell, field) for cell in cells) for field in layout if field.is_essential)


def find_columns(
    header: Sequence[str],
    layout: Layout,
    chosen: Mapping[str, str],
    unfit: Collection[tuple[str, int]] = (),
) -> dict[str, Column]:
    """Each field's column. `chosen` maps a field to a header, or to "" for none, and overrides the guess."""
    found: dict[str, Column] = {}
    for field in (field for field in layout if chosen.get(field.name)):
        column = _chosen_column(header, field, chosen[field.name])
        for other in (name for name, each in found.items() if each.index == column.index):
            raise InputError(f"column {quoted(column.header)} cannot be both {other} and {field.name}")
        found[field.name] = column
    for field in (field for field in layout if field.name not in chosen):
        taken = {column.index for column in found.values()}
        for column in candidates(header, field):
            if column.index not in taken and (field.name, column.index) not in unfit:
                found.setdefault(field.name, column)
    return found


def candidates(header: Sequence[str], field: Field) -> list[Column]:
    """The columns whose names fit, the best first."""
    fits = [
        (match[0], index, match[1]) for index, cell in enumerate(header) if (match := _match(cell, field))
    ]
    return [Column(index, header[index], unit_name) for _, index, unit_name in sorted(fits)]


def mapping_text(columns: Mapping[str, Column]) -> str:
    """Such as "slot, device from 'user'"."""
    return ", ".join(
        name if name == column.header else f"{name} from {quoted(column.header)}"
        for name, column in columns.items()
    )


def rival_of(
    header: Sequence[str], field: Field, column: Column, unfit: Collection[tuple[str, int]]
) -> str | None:
    """Another header that names the field just as `column` does, which makes the table ambiguous."""
    own = _match(column.header, field)
    others = (
        cell
        for index, cell in enumerate(header)
        if index != column.index and (field.name, index) not in unfit
    )
    return next(
        (cell for cell in others if own and (match := _match(cell, field)) and match[0] == own[0]), None
    )


def _chosen_column(header: Sequence[str], field: Field, name: str) -> Column:
    fits = [index for index, cell in enumerate(header) if cell == name]
    fits = fits or [index for index, cell in enumerate(header) if cell.casefold() == name.strip().casefold()]
    fits = fits or [index for index, cell in enumerate(header) if cell == name.lstrip("#%/ ")]
    fits = fits or [index for index in range(len(header)) if str(index + 1) == name.strip()]
    if not fits:
        raise InputError(f"there is no column {quoted(name)}; it has {', '.join(map(quoted, header[:12]))}")
    cell = header[fits[0]]
    units = [unit for _, unit in _splits(cell, field)]
    return Column(fits[0], cell, units[0] if units else "")


def _match(header: str, field: Field) -> tuple[int, str] | None:
    """(rank, unit name) if `header` names `field`."""
    if not header or len(header) > _LONGEST_HEADER:
        return None
    if (rank := field.rank(header)) is not None:
        return rank, "bytes" if key_of(header) == "bytes" else ""
    for stem, unit_name in _splits(header, field):
        if (rank := field.rank(stem)) is not None:
            return rank, unit_name
    return None


def _splits(header: str, field: Field) -> list[tuple[str, str]]:
    """`header` as (name, unit). Anything in brackets counts as a unit, so that a wrong one is refused."""
    splits, header = [], unicodedata.normalize("NFKC", header)
    if len(header) <= _LONGEST_HEADER:
        if match := _BRACKETED_UNIT.fullmatch(header):
            splits.append((match[1], match[2].strip()))
        for pattern in (_TRAILING_UNIT, _CAMEL_UNIT):
            if (match := pattern.fullmatch(header)) and _looks_like_unit(match[2], field):
                splits.append((match[1], match[2]))
    return splits


def _looks_like_unit(text: str, field: Field) -> bool:
    for spelling in (text, text.upper(), text.lower()):
        try:
            return bool(field.factor(spelling))
        except InputError:
            continue
    return False


def key_of(header: str) -> str:
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", header).casefold()))
