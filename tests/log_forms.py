"""The same four requests in every form that a log may have."""

import datetime
import io

import pyarrow as pa
import pyarrow.parquet as pq

MIDNIGHT = datetime.datetime(2025, 3, 15, tzinfo=datetime.UTC)
REQUESTS = [(-1, "10.0.0.1", "/a"), (-1, "10.0.0.2", "/b"), (0, "10.0.0.1", "/b"), (2, "10.0.0.2", "/b")]
BYTES = {"/a": 1000, "/b": 3000}


def lines(pattern, head=""):
    moments = [(MIDNIGHT + datetime.timedelta(seconds=s), ip, url) for s, ip, url in REQUESTS]
    return head + "".join(
        pattern.format(t=t, s=int(t.timestamp()), ip=ip, url=url, size=BYTES[url], n=n + 1) + "\n"
        for n, (t, ip, url) in enumerate(moments)
    )


def parquet(**options):
    seconds, ips, urls = zip(*REQUESTS, strict=True)
    times = [MIDNIGHT + datetime.timedelta(seconds=s) for s in seconds]
    table = {
        "ts": pa.array(times, pa.timestamp("ms", "Asia/Tokyo")),
        "client": pa.array([{"ip": ip} for ip in ips]),
        "url": urls,
        "tags": [[1]] * 4,
        "bytes": [float(BYTES[url]) for url in urls],
    }
    pq.write_table(pa.table(table), buffer := io.BytesIO(), row_group_size=3, **options)
    return buffer.getvalue()


COMMON = '{ip} - - [{t:%d/%b/%Y:%H:%M:%S} +0000] "GET {url} HTTP/1.1" 200 {size}'
ISO = "{t:%Y-%m-%dT%H:%M:%S}Z"
MACHINE_LOGS = {
    "common": lines(COMMON),
    "combined": lines(COMMON + r' "-" "A \"b\" (c)" 0.003'),
    "virtual host": lines("example.org:443 " + COMMON.replace("- -", "- jo ann")),
    "behind a proxy": lines(COMMON.replace("{ip}", "10.9.9.9") + ' "-" "A" "{ip}, 10.8.8.8"'),
    "HTTP 0.9": lines(COMMON.replace(" HTTP/1.1", "")),
    "cut first line": '1.1" 200 5\n' + lines(COMMON),
    "rotated": "\0" * 5000 + lines(COMMON),
    "squid": lines("{s}.250     12 {ip} TCP_HIT/200 {size} GET {url} - HIER_NONE/- text/html"),
    "iis": lines(
        '{t:%Y-%m-%d %H:%M:%S} 10.9.9.9 {url} - {ip} "a b" 200 {size} 77',
        "#Software: IIS\n#Fields: date time s-ip cs-uri-stem cs-username c-ip cs(User-Agent) "
        "sc-status sc-bytes cs-bytes\n",
    ),
    "cloudfront": lines(
        "{t:%Y-%m-%d\t%H:%M:%S}\t{size}\t{ip}\t{url}\t200",
        "#Version: 1.0\n#Fields: date time sc-bytes c-ip cs-uri-stem sc-status\n",
    ),
    "fields that change": "#Fields: date time c-ip cs-uri-stem\n"
    + lines("#Fields: sc-bytes cs-uri-stem c-ip time date\n{size} {url} {ip} {t:%H:%M:%S %Y-%m-%d}"),
    "zeek": lines(
        "{s}.5\tC{n}\t{ip}\t10.9.9.9\t-\t{url}\t{size}\t200\t-",
        "#separator "
        "\\x09\n#fields\tts\tuid\tid.orig_h\tid.resp_h\thost\turi\tresponse_body_len\tstatus_code\tusername\n",
    )
    + "#close\t2025\n",
    "json lines": lines('{{"time": "' + ISO + '", "client": "{ip}", "url": "{url}", "bytes": {size}}}'),
    "nested json": lines(
        '{{"ts": {s}.5, "request": {{"remote_ip": "{ip}", "host": "x", "uri": "{url}"}}, '
        '"user_id": "", "size": {size}}}'
    ),
    "json lines with commas": lines('{{"ts": {s}, "ip": "{ip}", "url": "{url}", "size": {size},}},').replace(
        "\n", "\r"
    ),
    "parquet": parquet(),
    "parquet in deltas": parquet(use_dictionary=False, column_encoding={"url": "DELTA_BYTE_ARRAY"}),
}
TABLES = {
    "stray quotes": lines('{s}\t{ip}\t{url}\t"x', "time\tuser\turl\tagent\n"),
    "one stray quote": lines("{s},{ip},{url}", "time,user,url\n").replace(",/a", ',"/a'),
    "a cell with lines": lines('{s},{ip},{url},"x\ny,z,y,z"', "time,user,url,note\n"),
    "commented header": lines("{s} {ip} {url}", "# about time and user\n# time user item\n"),
    "commented header over tabs": lines("{s}\t{ip}\t{url}", "% time user item\n"),
    "numbered rows": lines("{n},{s},{ip},{url}", "#,time,user,item,note\n"),
    "row names": lines('"{n}" {s} "{ip}" "{url}"', '"time" "user" "item"\n'),
    "no header": lines("{url} {ip} {s}"),
    "ratings": lines("{ip}::{url}::4.5::{s}"),
    "date and HHMMSS": lines("{t:%Y%m%d,%H%M%S},{ip},{url}", "date,time,user,item\n").replace(",00000", ","),
    "date and HHMMSS as floats": lines("{t:%Y%m%d.0,%H%M%S.0},{ip},{url}", "date,time,user,item\n"),
    "date and seconds": "date,time,user,item\n2025-03-14,86399,10.0.0.1,/a\n2025-03-14,86399,10.0.0.2,/b\n"
    "2025-03-15,0,10.0.0.1,/b\n2025-03-15,2,10.0.0.2,/b\n",
    "compact": lines("{t:%Y%m%d%H%M%S},{ip},{url}", "ts,userId,movieId\n"),
    "compact with a zone": lines("{t:%Y%m%dT%H%M%S}Z,{ip},{url}", "played_at,listener_id,track_id\n"),
    "duration": lines("0.{n}," + ISO + ",{ip},{url}", "request_time,time_iso8601,client,url\n"),
    "servers": lines("{s},h{n},{ip},{url}", "time,host,remote_addr,url\n"),
    "empty user": lines("{s},,{ip},{url}", "time,user,clientip,url\n"),
    "request id": lines("{s},{ip},r{n},{url}", "time,client,request_id,request_uri\n"),
}
FORMS = MACHINE_LOGS | TABLES
