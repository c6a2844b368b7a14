"""The plain files inside whatever the user names: a file, a folder or an archive, told apart by content."""

import bz2
import errno
import gzip
import lzma
import os
import tarfile
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from tempfile import SpooledTemporaryFile
from typing import IO, Any

from tmadesk.model.errors import InputError

MB = 1 << 20
MAX_BYTES = 16_000 * MB  # of one file or archive, unpacked
MAX_EXPANSION = 200  # recordings pack about ten to one
FREE_BYTES = 64 * MB  # any archive may unpack to this much
MAX_MEMBERS = 100_000
MAX_DEPTH = 3

_STREAMS: dict[bytes, Any] = {b"\x1f\x8b": gzip.open, b"BZh": bz2.open, b"\xfd7zXZ\x00": lzma.open}
_DAMAGE = (
    OSError,
    EOFError,
    ValueError,
    RuntimeError,
    zlib.error,
    lzma.LZMAError,
    zipfile.BadZipFile,
    tarfile.TarError,
)


@dataclass(frozen=True)
class Source:
    """An open plain file. `name` is for messages; `bundled` says that it came in a folder or archive with others."""

    name: str
    file: IO[bytes]
    bundled: bool = False
    notes: set[str] = field(default_factory=set)  # what reading it had to assume

    @property
    def size(self) -> int:
        position = self.file.tell()
        size = self.file.seek(0, os.SEEK_END)
        self.file.seek(position)
        return size

    def head(self, count: int) -> bytes:
        self.file.seek(0)
        return self.file.read(count)

    def whole(self, limit: int, kind: str) -> bytes:
        if self.size > limit:
            raise InputError(f"{self.name}: is larger than {limit // MB:,} MB, the limit for {kind}")
        return self.head(-1)


class _Allowance:
    """How much one of the user's files may still unpack to."""

    def __init__(self, name: str, packed: int) -> None:
        self._name = name
        self._limit = min(MAX_BYTES, max(FREE_BYTES, MAX_EXPANSION * packed))
        self._used = 0

    def check(self, count: int, members: int = 1) -> None:
        if members > MAX_MEMBERS:
            raise InputError(f"{self._name}: holds more than {MAX_MEMBERS:,} files, the limit for an archive")
        if self._used + count > self._limit:
            raise self.exceeded()

    def exceeded(self) -> InputError:
        return InputError(
            f"{self._name}: unpacks to too much. The limit is {MAX_EXPANSION} times an archive's size, "
            f"and {MAX_BYTES // MB:,} MB at most"
        )

    def spend(self, count: int) -> None:
        self.check(count)
        self._used += count


def open_sources(path: Path, bundled: bool = False) -> Iterator[Source]:
    """Each source stays open until the next one is taken."""
    with ExitStack() as stack:
        try:
            if path.is_dir():
                inside = [child for child in sorted(path.rglob("*")) if child.is_file()]
                files = [child for child in inside if not _is_hidden(child.relative_to(path).as_posix())]
            else:
                files = None
                file: IO[bytes] = stack.enter_context(path.open("rb"))
                if not file.seekable():
                    file = stack.enter_context(_spooled(file, _Allowance(str(path), MAX_BYTES)))
        except OSError as error:
            raise InputError(f"{path}: cannot be read: {error.strerror or error}") from error
        if files is not None:
            if not files:
                raise InputError(f"{path}: the folder is empty")
            for child in files:
                yield from open_sources(child, bundled=len(files) > 1)
            return
        source = Source(str(path), file, bundled)
        if source.size > MAX_BYTES:
            raise InputError(f"{path}: is larger than {MAX_BYTES // MB:,} MB, the limit for a file; split it by date")
        yield from _unpack(source, _Allowance(source.name, source.size), 0)


def is_workbook(source: Source) -> bool:
    head = source.head(8)
    if head.startswith(b"PK\x03\x04"):
        with _damage_of(source), zipfile.ZipFile(source.file) as archive:
            return not {"xl/workbook.xml", "xl/workbook.bin", "content.xml"}.isdisjoint(archive.namelist())
    return head == b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1"


def _unpack(source: Source, allowance: _Allowance, depth: int) -> Iterator[Source]:
    head = source.head(512)
    source.file.seek(0)
    if opener := next((opener for magic, opener in _STREAMS.items() if head.startswith(magic)), None):
        members = _stream(source, allowance, opener)
    elif head.startswith((b"PK\x03\x04", b"PK\x05\x06")):
        with _damage_of(source), zipfile.ZipFile(source.file) as archive:
            allowance.check(sum(member.file_size for member in archive.infolist()), len(archive.infolist()))
        if is_workbook(source):
            yield source
            return
        members = _zip(source, allowance)
    elif head.startswith(b"7z\xbc\xaf\x27\x1c"):
        members = _seven_zip(source, allowance)
    elif head[257:262] == b"ustar":
        members = _tar(source)
    else:
        yield source
        return
    if depth == MAX_DEPTH:
        raise InputError(f"{source.name}: archives are nested more than {MAX_DEPTH} deep")
    found = False
    for member in members:
        found = True
        yield from _unpack(member, allowance, depth + 1)
    if not found:
        raise InputError(f"{source.name}: the archive is empty")


@contextmanager
def _damage_of(source: Source, kinds: tuple[type[Exception], ...] = _DAMAGE) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except kinds as error:
        if getattr(error, "errno", None) == errno.ENOSPC:
            raise InputError(f"{source.name}: cannot be unpacked; the disk for temporary files is full") from error
        if "password" in f"{error}{type(error)}".lower():
            raise InputError(f"{source.name}: needs a password; unpack it first") from error
        raise InputError(f"{source.name}: cannot be unpacked; it is cut off or damaged ({error})") from error


def _spooled(stream: IO[bytes], allowance: _Allowance, packed: IO[bytes] | None = None) -> IO[bytes]:
    """A copy in a nameless temporary file, which goes away even if the process is killed.

    A stream does not state its size, so its expansion is judged by how much of `packed` it has used so far.
    """
    with ExitStack() as stack:
        copy = stack.enter_context(SpooledTemporaryFile(32 * MB))
        while block := stream.read(4 * MB):
            allowance.spend(len(block))
            copy.write(block)
            if packed and copy.tell() > max(FREE_BYTES, MAX_EXPANSION * packed.tell()):
                raise allowance.exceeded()
        stack.pop_all()
    return copy


def _is_hidden(member: str) -> bool:
    return any(part.startswith(".") or part == "__MACOSX" for part in PurePosixPath(member).parts)


def _member(archive: Source, name: str, file: IO[bytes], count: int) -> Source:
    return Source(f"{archive.name}/{name}", file, archive.bundled or count > 1)


def _stream(source: Source, allowance: _Allowance, opener: Any) -> Iterator[Source]:
    with _damage_of(source), opener(source.file) as stream:
        copy = _spooled(stream, allowance, source.file)
    with copy:
        yield Source(source.name, copy, source.bundled)


def _zip(source: Source, allowance: _Allowance) -> Iterator[Source]:
    with _damage_of(source), zipfile.ZipFile(source.file) as archive:
        members = [m for m in archive.infolist() if not m.is_dir() and not _is_hidden(m.filename)]
        for member in members:
            with archive.open(member) as stream, _spooled(stream, allowance) as copy:
                yield _member(source, member.filename, copy, len(members))


def _tar(source: Source) -> Iterator[Source]:
    with _damage_of(source), tarfile.open(fileobj=source.file, mode="r:") as archive:
        members = [m for m in archive if m.isfile() and not m.issparse() and not _is_hidden(m.name)]
        for member in members:
            if stream := archive.extractfile(member):
                yield _member(source, member.name, stream, len(members))


def _seven_zip(source: Source, allowance: _Allowance) -> Iterator[Source]:
    import py7zr
    from py7zr.io import NullIO, WriterFactory

    copies: dict[str, IO[bytes]] = {}

    class Writer(NullIO):
        def __init__(self, copy: IO[bytes]) -> None:
            self._copy = copy

        def write(self, data: bytes | bytearray) -> int:
            allowance.spend(len(data))
            return self._copy.write(data)

    class Writers(WriterFactory):
        def create(self, filename: str) -> Writer:
            copies[filename] = stack.enter_context(SpooledTemporaryFile(4 * MB))  # noqa: SIM115
            return Writer(copies[filename])

    with ExitStack() as stack:
        # py7zr has no one kind of error for a damaged archive.
        with _damage_of(source, (Exception,)), py7zr.SevenZipFile(source.file) as archive:
            listed = archive.list()
            allowance.check(sum(member.uncompressed for member in listed), len(listed))
            archive.extractall(factory=Writers())
        names = [name for name in copies if not _is_hidden(name)]
        for name in names:
            yield _member(source, name, copies[name], len(names))
