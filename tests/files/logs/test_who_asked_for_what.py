"""One drawn log, written as many programs would: with ports, proxies, and rows that are no downloads."""

import bz2
import csv
import datetime
import gzip
import io
import json
import lzma
import random
from typing import NamedTuple

import numpy as np
import pyarrow as pa
import pyarrow.parquet as pq
import pytest

from mecdash.files.importing.importer import build_scenario
from mecdash.files.logs.request_log import read_log
from mecdash.files.tables.addresses import first_address
from mecdash.files.tables.kinds import kinds_of
from mecdash.files.tables.table import Reading
from tests.tables import as_text, as_workbook, source

START = datetime.datetime(2025, 4, 17, 9, 30)
CLIENTS = ["192.0.2.11", "192.0.2.12", "198.51.100.7", "2001:db8::1:5"]
# Neither the host, the path nor the query alone tells these apart.
OBJECTS = [(host, "/tile", query) for host in ("a.example", "b.example") for query in ("id=1", "id=2")]
OBJECTS += [("a.example", "/v/map.bin", "")]
NOT_DOWNLOADS = [("GET", 304), ("GET", 302), ("GET", 404), ("GET", 499), ("HEAD", 200), ("OPTIONS", 204)]
NOT_DOWNLOADS += [("POST", 200), ("PUT", 201), ("GET", 101)]


class Row(NamedTuple):
    second: int
    ip: str
    host: str
    path: str
    query: str
    size: int
    method: str = "GET"
    status: int = 200


def drawn(seed):
    """All rows, and the downloads among them."""
    rng, rows, downloads = random.Random(seed), [], []
    sizes = {each: rng.randrange(1000, 900_000) for each in OBJECTS}
    for second in range(12):
        for ip in CLIENTS:
            asked = rng.choice(OBJECTS)
            if rng.random() < 0.4:
                other = rng.choice([asked, ("a.example", "/beacon", "")])
                rows.append(Row(second, ip, *other, 2_000_000, *rng.choice(NOT_DOWNLOADS)))
            if rng.random() < 0.8 or second in (0, 11):
                downloads.append(Row(second, ip, *asked, sizes[asked]))
                rows.append(downloads[-1])
    return rows, downloads


def fields(row, number):
    port, time = 9990 + number, START + datetime.timedelta(seconds=row.second)
    target = row.path + f"?{row.query}" * bool(row.query)
    return row._asdict() | {
        "target": target,
        "url": f"https://{row.host}{target}",
        "dash_query": row.query or "-",
        "port": f"[{row.ip}]:{port}" if ":" in row.ip else f"{row.ip}:{port}",
        "bare_port": f"{row.ip}:{port}",
        "proxy": f"10.0.0.{number % 2 + 1}",
        "t": time,
        "iso": f"{time.isoformat()}.250Z",
        "clf": f"{time:%d/%b/%Y:%H:%M:%S}",
        "epoch": int(time.replace(tzinfo=datetime.UTC).timestamp()),
        "request": f'"{row.method} {target} HTTP/1.1"',
        "agent": f'"Mozilla/5.0 (rv:1.9.2.{number % 9}) Chrome/12{number % 7}.0.0.0"',
        "n": number,
    }


def text(pattern, head=""):
    return lambda rows: head + "".join(pattern.format(**row) + "\n" for row in rows)


def records(rows, shape):
    def filled(value, row):
        if isinstance(value, dict):
            return {key: filled(each, row) for key, each in value.items()}
        return [filled(value[0], row)] if isinstance(value, list) else value.format(**row)

    return [filled(shape, row) for row in rows]


def json_lines(shape, prefix=""):
    return lambda rows: "".join(f"{prefix}{json.dumps(each)}\n" for each in records(rows, shape))


def cells(rows, shape):
    return [list(shape), *(list(each.values()) for each in records(rows, shape))]


def parquet(rows):
    pq.write_table(pa.Table.from_pylist(records(rows, NGINX)), buffer := io.BytesIO())
    return buffer.getvalue()


def zstd(data):
    return pa.compress(data, "zstd", asbytes=True)


ANSWER = ' [{clf} +0000] {request} {status} {size} "https://10.1.1.{n}/" {agent}'
VHOST = "{host}:443 {ip} - -" + ANSWER
HAPROXY = "[{clf}.100] front~ media/s1 0/0/1/4/5 {status} {size} - - ---- 2/2/0/0/0 0/0 "
ENVOY = "[{iso}] {request} {status} - "
NGINX = {
    "time_iso8601": "{iso}",
    "remote_addr": "{proxy}",
    "http_x_forwarded_for": "unknown, {port}, 10.0.0.9",
    "host": "{host}",
    "request_method": "{method}",
    "uri": "{path}",
    "args": "{query}",
    "upstream_cache_status": "MISS",
    "status": "{status}",
    "body_bytes_sent": "{size}",
}
FORMATS = {
    "virtual hosts": text(VHOST),
    "forwarded last": text("{host} {proxy} - -" + ANSWER + ' "{ip}, 10.0.0.9"'),
    "forwarded first": text("{host} {ip}, {proxy} - jo" + ANSWER),
    "forwarded without quotes": text("{host} {proxy} - -" + ANSWER + " 0.00{n} {ip}"),
    "forwarded before the proxy": text("{ip} {proxy} - -" + ANSWER + ' "{host}"'),
    "forwarded after the proxy": text("{proxy} ({ip}) - -" + ANSWER + " host={host}"),
    "labelled": text("{proxy} - -" + ANSWER + ' ua="10.2.0.{n}:80" xff="{port}" host="{host}"'),
    "backends": text("{host} {ip} - -" + ANSWER + " 412 0.004 [default-web-80] [] 10.2.0.{n}:80 7 0.004 200"),
    "server's address": text("10.0.0.5:80 {ip} - -" + ANSWER + ' "{host}" 10.0.0.5'),
    "compose": text("\x1b[36mweb-1  |\x1b[0m " + VHOST, "web-1  | starting worker process\n" * 70),
    "syslog": text("Apr  7 01:00:00 10.3.0.{n} nginx[812]: " + VHOST),
    "RFC 5424": text("<190>1 2020-01-01T00:00:00Z web.example nginx 812 - - " + VHOST),
    "kubernetes": text("2020-01-01T00:00:00.1Z stdout F " + VHOST),
    "docker": json_lines({"log": VHOST + "\n", "stream": "stdout", "time": "2020-01-01T00:00:00Z"}),
    "shipped": json_lines({"host": "web1", "path": "/var/log/a.log", "message": VHOST, "@timestamp": "1"}),
    "haproxy": text(
        "Apr 17 11:00:00 10.3.0.1 haproxy[8]: {bare_port} " + HAPROXY + '"{method} {url} HTTP/2.0"'
    ),
    "haproxy behind a proxy": text("{proxy}:4{n} " + HAPROXY + "{{{host}|{ip}}} {request}"),
    "load balancer": text(
        "https {iso} app/lb/50dc {bare_port} 10.2.0.{n}:80 0.000 0.001 0.000 {status} 200 34 {size} "
        '"{method} {url} HTTP/1.1" {agent} - - arn "R=1" "{host}" "-" 0 2020-01-01T00:00:00Z "10.2.0.1:80"'
    ),
    "envoy": text(ENVOY + '0 {size} 5 4 "{ip},{proxy}" {agent} "id-{n}" "{host}" "10.2.0.{n}:80"'),
    "istio": text(
        ENVOY + 'via_upstream - "-" 0 {size} 5 4 "-" {agent} "id" "{host}" "10.2.0.{n}:80" '
        "inbound|80|| 127.0.0.6:4{n} 10.2.0.1:80 {port} - default"
    ),
    "own text": text('{t:%Y/%m/%d %H:%M:%S} INFO {port} "{method} {url}" {status} {size} 3ms'),
    "squid": text(
        "proxy-1 | {epoch}.250   12 {ip} TCP_MISS/{status} {size} {method} {url} - HIER_DIRECT/10.2.0.1 -"
    ),
    "iis": text(
        "{t:%Y-%m-%d %H:%M:%S} 10.0.0.5 {method} {path} {dash_query} {proxy} {host} "
        "{status} 0 {size} 9 {port},+10.0.0.9",
        "#Fields: date time s-ip cs-method cs-uri-stem cs-uri-query c-ip cs-host sc-status sc-substatus "
        "sc-bytes cs-bytes X-Forwarded-For\n",
    ),
    "w3c behind compose": text(
        "iis | {t:%Y-%m-%d %H:%M:%S} {ip} {method} {url} {status} {size}",
        "iis | #Fields: date time c-ip cs-method cs-uri sc-status sc-bytes\n",
    ),
    "quoted numbers": text('{ip} - - [{clf} +0000] "{method} {url} HTTP/1.1" "{status}" "{size}"'),
    "client under a new name": json_lines(
        {"ts": "{epoch}", "host": "{host}", "upstream": "10.2.0.{n}", "whence": "{port}", "uri": "{target}"}
        | {"verb": "{method}", "code": "{status}", "size": "{size}"}
    ),
    "nginx": json_lines(NGINX),
    "nginx behind compose": json_lines(NGINX, "web-1  | "),
    "nginx in docker": lambda rows: "".join(
        json.dumps({"log": line, "time": "1"}) + "\n" for line in json_lines(NGINX)(rows).splitlines(True)
    ),
    "request line": json_lines(
        {"ts": "{epoch}", "hostname": "web-{n}", "peer": "{port}", "vhost": "{host}", "status": "info"}
        | {"request": "{method} {target} HTTP/1.1", "http_status": "{status}", "bytes_out": "{size}"}
    ),
    "uri beside request_uri": json_lines(NGINX | {"args": "", "request_uri": "{target}"}),
    "caddy": json_lines(
        {
            "ts": "{epoch}.5",
            "request": {"remote_ip": "{proxy}", "method": "{method}", "host": "{host}", "uri": "{target}"}
            | {"headers": {"X-Forwarded-For": ["{ip}"], "Content-Length": ["9"]}},
            "bytes_read": "0",
            "size": "{size}",
            "status": "{status}",
        }
    ),
    "elastic": json_lines(
        {
            "@timestamp": "{iso}",
            "host": {"name": "web-1", "ip": "10.0.0.5"},
            "source": {"ip": "{ip}"},
            "url": {"domain": "{host}", "path": "{path}", "query": "{query}"},
            "http": {
                "request": {"method": "{method}", "body": {"bytes": "9"}},
                "response": {"status_code": "{status}", "body": {"bytes": "{size}"}},
            },
        }
    ),
    "array": lambda rows: json.dumps(records(rows, NGINX)),
    "indented array under a key": lambda rows: json.dumps(
        {"n": 1, "Records": records(rows, NGINX)}, indent=1
    ),
    "indented objects": lambda rows: "\n".join(json.dumps(each, indent=2) for each in records(rows, NGINX)),
    "csv with totals": lambda rows: as_text(
        [*cells(rows, NGINX), ["Total", len(rows), "", "", "", 9, "", "", "", 1]], quoting=csv.QUOTE_ALL
    ),
    "xlsx": lambda rows: as_workbook(cells(rows, NGINX)),
    "parquet": parquet,
    **{
        pack.__module__ + pack.__name__: lambda rows, pack=pack: b"".join(
            pack(text(VHOST)(half).encode()) for half in (rows[:9], rows[9:])
        )
        for pack in (gzip.compress, bz2.compress, lzma.compress, zstd)
    },
}


@pytest.mark.parametrize("form", FORMATS)
def test_every_format_gives_the_scenario_of_the_downloads(form):
    for seed in range(3):
        rows, downloads = drawn(seed)
        file = source("log", FORMATS[form]([fields(row, number) for number, row in enumerate(rows)]))
        asked = {"failed": "drop", "sizes": "output"} if form in ("csv with totals", "xlsx") else {}
        scenario = build_scenario(read_log(file, 1, Reading(**asked))).scenario
        names = [row.host + fields(row, 0)["target"] for row in downloads]
        tasks, counts = sorted(set(names)), np.zeros((len(CLIENTS), len(set(names))))
        for row, name in zip(downloads, names, strict=True):
            counts[CLIENTS.index(row.ip), tasks.index(name)] += 1
        assert list(scenario.device_names) == CLIENTS
        assert [name.removeprefix("https://") for name in scenario.task_names] == tasks
        assert scenario.output_bits.tolist() == [8 * downloads[names.index(task)].size for task in tasks]
        np.testing.assert_array_equal(scenario.popularity, counts / 12)
    assert kinds_of(file) == ["log"]


@pytest.mark.parametrize(
    ("logged", "address"),
    [
        ("::ffff:192.0.2.1:41000", "192.0.2.1"),
        ("2001:db8::1:41000", "2001:db8::1"),
        ("2001:db8::1:4100", "2001:db8::1:4100"),
        ("1:2:3:4:5:6:7:8:80", "1:2:3:4:5:6:7:8"),
        ("::1:50000", "::1"),
        ('proto=https;for="[2001:db8::1]:4711", for=10.0.0.1', "2001:db8::1"),
        ("for=192.0.2.1;by=10.0.0.1", "192.0.2.1"),
        ("/192.0.2.1:80", "192.0.2.1"),
        *(
            (name, "")
            for name in ("aa:bb:cc:dd:ee:12", "09:30:00", "phone:1", "Jo, 1.2.3.4", "1.2.3.4 a", "-")
        ),
    ],
)
def test_an_address_loses_its_port_and_no_other_name_changes(logged, address):
    assert first_address(logged) == address
