"""IP addresses as logs write them: with ports, in brackets, and in the lists that proxies forward."""

import re

DOMAIN = re.compile(r"(?:[\w-]+\.)+[A-Za-z]{2,}(?::\d+)?")

_IPV4 = re.compile(r"\[?(?:::ffff:)?(\d{1,3}(?:\.\d{1,3}){3})\]?(?::\d{1,5})?", re.IGNORECASE)
_IPV6_IN_BRACKETS = re.compile(r"\[([\da-fA-F]*:[\da-fA-F:]+)\](?::\d{1,5})?")
_IPV6 = re.compile(
    r"(?:[\da-f]{1,4}:){7}[\da-f]{1,4}|(?:[\da-f]{1,4}:){1,6}(?::[\da-f]{1,4}){1,6}|:(?::[\da-f]{1,4}){1,7}"
    r"|(?:[\da-f]{1,4}:){2,7}:",
    re.IGNORECASE,
)
# RFC 7239 writes for="[2001:db8::1]:4711";proto=https. IIS and CloudFront escape the space after a comma.
_HOP = re.compile(r'(?:[\s+/]|%20)*(?:(?:[^;]*;)*?for=)?"?([^\s";]*)', re.IGNORECASE)
_LONGEST_LIST = 500


def first_address(text: str, *, has_port: bool = False) -> str:
    """The first address of a list, without its port, or "" if `text` is no such list.

    Without brackets, 2001:db8::1:8080 may or may not end in a port; `has_port` settles that.
    """
    for hop in text[:_LONGEST_LIST].split(","):
        found = _HOP.match(hop)
        if not found or hop[found.end() :].strip('" ')[:1] not in ("", ";"):
            return ""
        if plain := _IPV4.fullmatch(found[1]) or _IPV6_IN_BRACKETS.fullmatch(found[1]):
            return plain[1]
        head, _, port = found[1].rpartition(":")
        is_whole = _IPV6.fullmatch(found[1])
        if port.isdigit() and _IPV6.fullmatch(head) and (has_port or not is_whole):
            return head
        if is_whole:
            return found[1]
        if found[1].lower() not in ("unknown", "-", ""):
            return ""
    return ""


def ends_in_port(text: str) -> bool:
    address = first_address(text)
    return bool(address and re.search(r":\d+$", text)) and not text.endswith(address)
