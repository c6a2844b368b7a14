"""The one text decoder: UTF-8, UTF-16 or UTF-32 with or without a byte-order mark, or else Windows-1252."""

import codecs
from collections.abc import Iterator
from pathlib import Path

from tmadesk.files.readers.sources import MB, Source, open_sources
from tmadesk.model.errors import InputError

MAX_TEXT_BYTES = 256 * MB  # of a file that is read whole
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_WINDOWS_1252 = {0xDC00 + byte: bytes([byte]).decode("cp1252", "replace") for byte in range(128, 256)}
_CONTROLS = bytes(set(range(32)) - set(b"\t\n\r\f\x1a"))


def read_text(path: Path) -> str:
    """A whole text file, packed or not, with every line ending as a line feed. Raises InputError."""
    for source in open_sources(path):
        if source.bundled:
            raise InputError(f"{path}: holds several files; name one")
        return source_text(source)
    raise InputError(f"{path}: is empty")


def source_text(source: Source, limit: int = MAX_TEXT_BYTES) -> str:
    if source.size > limit:
        raise InputError(f"{source.name}: is larger than {limit // MB:,} MB, the limit for this kind of file")
    return b"".join(utf8_blocks(source)).decode()


def is_text(source: Source) -> bool:
    head = source.head(4096)
    return _wide_encoding(head) is not None or len(head.translate(None, _CONTROLS)) >= 0.99 * len(head)


def utf8_blocks(source: Source, size: int = 16 * MB) -> Iterator[bytes]:
    """The text as UTF-8, in blocks of whole lines."""
    if not is_text(source):
        raise InputError(f"{source.name}: is not a text file")
    head = source.head(4096)
    wide = _wide_encoding(head)
    decoder = codecs.getincrementaldecoder(wide)() if wide else None
    source.file.seek(len(codecs.BOM_UTF8) if head.startswith(codecs.BOM_UTF8) else 0)
    rest = b""
    block = source.file.read(size)
    while block:
        following = source.file.read(size)
        try:
            block = decoder.decode(block, not following).encode() if decoder else block
        except UnicodeError as error:
            raise InputError(f"{source.name}: the {wide} text is cut off or damaged") from error
        end = (block.rfind(b"\n") + 1 or block.rfind(b"\r") + 1) if following else len(block)
        if end or not following:
            lines = rest + memoryview(block)[:end]  # one copy: fresh memory is the main cost here
            yield _tidy(lines if following else lines.rstrip(b"\x1a"), source.notes)
            rest = b""
        block, rest = following, rest + block[end:]
        if len(rest) > MAX_TEXT_BYTES:
            raise InputError(f"{source.name}: has a line longer than {MAX_TEXT_BYTES // MB} MB")


def _wide_encoding(head: bytes) -> str | None:
    if marked := next((encoding for mark, encoding in _MARKS if head.startswith(mark)), None):
        return marked
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) > 0.4 * len(head) and min(even, odd) < 0.02 * len(head):
        return "utf-16-le" if odd > even else "utf-16-be"
    return None


def _tidy(block: bytes, notes: set[str]) -> bytes:
    if b"\r" in block:
        block = block.replace(b"\r\r\n", b"\n").replace(b"\r\n", b"\n").replace(b"\r", b"\n")
    if block.isascii():
        return block
    try:
        text = block.decode()
    except UnicodeDecodeError:
        notes.add("is not UTF-8, and is read as Windows-1252; save it as UTF-8 if names look wrong")
        text = block.decode(errors="surrogateescape").translate(_WINDOWS_1252)
    return text.replace("\ufeff", "").replace("\u200b", "").encode()
