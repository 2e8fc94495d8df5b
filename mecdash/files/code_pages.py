"""Guessing the code page of text that is not Unicode."""

import re

CHOICES = (
    "cp1252",
    "cp1250",
    "cp1251",
    "cp1253",
    "cp1254",
    "cp1257",
    "cp932",
    "gb18030",
    "cp949",
    "mac_roman",
)

_CENTRAL_ALPHABETS = ("áčďéěíňóřšťúůýž", "áäčďéíĺľňóôŕšťúýž", "ąćęłńóśźż", "áéíóöőúüű", "čćđšž", "ăâîşţ")
# Bytes that are ordinary letters in cp1250, but in cp1252 are rare (š, ž, ý), undefined or odd in a word.
_NOT_WESTERN = re.compile(
    rb"[\x8a\x8d\x8e\x8f\x9a\x9d\x9e\x9f\xfd]|[\xa3\xaa\xaf\xb3\xb9\xba\xbe\xbf\xec\xfe][a-z]|[a-z]\xb9|\xf8[\xe1\xed]|\xfb\xfc|\x9c\xe6"
)
_OTHER_SCRIPTS = {
    "cp1251": "А-яЁёЄ-Їє-їҐґ",
    "koi8_r": "А-яЁё",
    "cp1253": "Ά-ώ",
    "cp1255": "א-ת",
    "cp1256": "ء-ي",
    "cp932": "ぁ-ヿ一-龥",
    "euc_kr": "가-힣",
    "gb2312": "一-龥",
    "cp950": "一-龥",
    "gb18030": "一-龥",
}
"""Code page → the letters that its users write."""
_SUPERSETS = {"euc_kr": "cp949", "gb2312": "gb18030"}
_SAMPLE_BYTES = 65_536


def guess(data: bytes) -> str:
    """cp1252 unless the bytes point to another. Detectors go wrong on text with only a few accents."""
    sample = _sample(data)
    letters = {letter for letter in sample.decode("cp1250", errors="replace").lower() if letter > "\x7f"}
    letters -= set("„“”‚‘’–—…€°\xa0")
    if _NOT_WESTERN.search(sample) and any(letters <= set(each) for each in _CENTRAL_ALPHABETS):
        return "cp1250"
    if re.search(rb"[\x80-\xff]{4}|(?:[\x81-\x9f][\x40-\xfc]){2}", sample):
        from charset_normalizer import from_bytes

        words = b" ".join(re.findall(rb"[\x80-\xff][\x40-\xff ]*", sample.rpartition(b"\n")[0] or sample))
        # The detector needs long texts, so first rule out code pages that give letters of another script.
        plausible = [
            name
            for name, letters in _OTHER_SCRIPTS.items()
            if not re.search(f"[^{letters}\\x00-\\x7f]", words.decode(name, errors="replace"))
        ]
        if best := from_bytes(words, cp_isolation=plausible or list(_OTHER_SCRIPTS)).best():
            return _SUPERSETS.get(best.encoding, best.encoding)
    return "latin-1" if re.search(rb"[\x81\x8d\x8f\x90\x9d]", data) else "cp1252"


def readings(data: bytes) -> dict[str, str]:
    """For each code page that can decode the file, its first few non-ASCII words, for a user to compare."""
    cells = re.findall(rb"[^\x00-\x1f,;\"]+", _sample(data).rpartition(b"\n")[0] or _sample(data))
    words, found = list(dict.fromkeys(cell for cell in cells if not cell.isascii())), {}
    for name in dict.fromkeys((guess(data), *CHOICES)):
        texts = [word.decode(name, errors="replace") for word in words]
        if not any("\ufffd" in text for text in texts):
            found[name] = ", ".join(text[:30] for text in texts[:4])
    return found


def _sample(data: bytes) -> bytes:
    first = re.search(rb"[\x80-\xff]", data)
    start = data.rfind(b"\n", 0, first.start() if first else 0) + 1
    return data[start : start + _SAMPLE_BYTES]
