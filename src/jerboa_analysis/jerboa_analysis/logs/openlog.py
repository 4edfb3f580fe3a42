"""OpenLog: a line of names, a line of `struct` codes, then records that each start with AA BB.

There is no checksum, and a payload may hold AA BB too. So a record counts as whole only if the
next marker, or the end of the file, comes exactly one record later.
"""

import codecs
import re
import struct

import numpy as np

from jerboa_analysis.logs.log import Log, Signals, assemble, check_size
from jerboa_analysis.table import Floats
from jerboa_core.errors import BadInput

_MARKER = b"\xaa\xbb"
_HEAD = re.compile(rb"([^\n]{1,8192})\n<?((?:\d{0,3}[bBhHiIlLqQefd?x]){1,512})\r?\n")
_RECORDS_TO_TRUST = 3  # in a row, after damage: one marker pair can be chance


def is_openlog(content: bytes) -> bool:
    """Whether the content starts with OpenLog's two lines, and goes on as it should."""
    head = _HEAD.match(content)
    return bool(head and (head.end() == len(content) or _MARKER in content[head.end() :][:65536]))


def read_openlog(content: bytes, signals: Signals) -> Log:
    """Return the named signals of every whole record."""
    head = _HEAD.match(content)
    if not head:
        raise BadInput("not an OpenLog file")
    line = head[1].removeprefix(codecs.BOM_UTF8).decode(errors="replace")
    names = [name.strip() for name in line.strip().rstrip(",").split(",")]
    fields, size = [], len(_MARKER)
    for count, code in re.findall(r"(\d*)(\D)", head[2].decode()):
        for _ in range(int(count or 1)):
            if code != "x":
                fields.append((size, np.dtype("<" + {"l": "i", "L": "I"}.get(code, code))))
            size += struct.calcsize(f"<{code}")
    if len(fields) != len(names):
        raise BadInput(f"line 1 names {len(names)} columns, but line 2 packs {len(fields)}")
    check_size(len(content) // size, signals)
    whole, torn = _find_records(content, head.end(), size)
    data, starts = np.frombuffer(content, np.uint8), np.array(whole, np.intp)

    def column(index: int) -> Floats:
        offset, kind = fields[index]
        cells = data[starts[:, None] + np.arange(offset, offset + kind.itemsize)]
        with np.errstate(invalid="ignore"):
            return np.asarray(cells.view(kind)[:, 0], np.float64)

    warnings = []
    if torn:
        places = ", ".join(map(str, torn[:5])) + ", ..." * (len(torn) > 5)
        warnings.append(f"skipped {len(torn)} torn record{'s' * (len(torn) > 1)}, at byte {places}")
    return assemble(names, column, signals, len(torn), warnings, time_unit="ms")


def _find_records(content: bytes, start: int, size: int) -> tuple[list[int], list[int]]:
    """Return where each whole record starts, and where each stretch of damage does."""

    def chained(at: int, count: int) -> bool:
        if at + size > len(content):
            return False
        marks = range(at, min(at + count * size, len(content)) + 1, size)
        return all(_MARKER.startswith(content[mark : mark + 2]) for mark in marks)

    whole: list[int] = []
    torn: list[int] = []
    while start < len(content):
        if chained(start, 1):
            whole.append(start)
            start += size
            continue
        torn.append(start)
        start = content.find(_MARKER, start + 1)
        while start >= 0 and not chained(start, _RECORDS_TO_TRUST):
            start = content.find(_MARKER, start + 1)
        if start < 0:
            break
    return whole, torn
