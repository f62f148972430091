"""A folder of whole files, on a disk or at any URI that `pyarrow.fs` opens."""

import os
import re
import shutil
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from urllib.parse import parse_qs

import pyarrow as pa
from pyarrow import fs

from holey_dist.errors import BadInput, Failure
from holey_dist.locations import without_secrets

PARTIAL = ".partial"  # the ending of a draft, which takes the place of its file once it is whole
GCS_RETRY_SECONDS = 5
_READS = 4  # how often a read is tried, since a writer may replace the object during it


class Unreachable(Failure):
    """A request to a store that is not a disk has failed. The next request may well succeed."""


class Store:
    """A folder of files. Each file appears whole or not at all, and is durable once `write` returns."""

    def __init__(self, filesystem: fs.FileSystem, root: str, label: str) -> None:
        self.filesystem = filesystem
        self.root = root.rstrip("/")
        self.label = label
        self.on_disk = isinstance(filesystem, fs.LocalFileSystem)
        self._on_azure = filesystem.type_name == "abfs"

    @staticmethod
    def of(location: str) -> "Store":
        if not location or "\0" in location:
            raise BadInput(f"{location!r} is not a path")
        _check_credentials(location)
        if "://" not in location:
            root = os.path.abspath(os.path.expanduser(location))
            return Store(fs.LocalFileSystem(), root, root)
        # Several S3 servers refuse the chunked uploads that the SDK needs for its own checksums. So those are turned
        # off. The manifest has our own checksums.
        os.environ.setdefault("AWS_REQUEST_CHECKSUM_CALCULATION", "when_required")
        try:
            filesystem, root = fs.FileSystem.from_uri(_with_our_options(location))
        except (pa.ArrowException, OSError, ValueError, ImportError) as error:
            raise BadInput(f"cannot open {location}: {error}") from None
        on_disk = isinstance(filesystem, fs.LocalFileSystem)
        return Store(filesystem, root, root if on_disk else without_secrets(location).partition("?")[0])

    @staticmethod
    def of_file(location: str) -> tuple["Store", str]:
        """The folder that holds a file, and the file's name."""
        file = Store.of(location)
        root, _, name = file.root.rpartition("/")
        return Store(file.filesystem, root, file.label.rpartition("/")[0]), name

    def within(self, name: str) -> "Store":
        return Store(self.filesystem, self.path(name), self.show(name)) if name else self

    def path(self, name: str) -> str:
        return f"{self.root}/{name}"

    def show(self, name: str) -> str:
        """A file's name for messages."""
        return f"{self.label.rstrip('/')}/{name}"

    def kind(self) -> fs.FileType:
        with self._reporting("open", ""):
            return self.filesystem.get_file_info(self.root or "/").type

    def entries(self, recursive: bool = False) -> dict[str, fs.FileInfo]:
        with self._reporting("list", ""):
            selector = fs.FileSelector(self.root or "/", allow_not_found=True, recursive=recursive)
            return {info.path[len(self.root) + 1 :]: info for info in self.filesystem.get_file_info(selector)}

    def read(self, name: str, limit: int | None = None) -> bytes | None:
        """The file's bytes, or None if there is no such file.

        Any other trouble raises an error. It may be temporary, so it must not be taken for a damaged file.
        """
        data = self._read(name, limit)
        if self._on_azure and data == b"":
            # The blob is being replaced, or its writer has died half way.
            # If the draft is empty too, the write has just ended.
            return self._read(draft_of(name), limit) or self._read(name, limit)
        return data

    def read_part(self, name: str, offset: int, length: int) -> bytes | None:
        """Up to `length` bytes from `offset` on, of a file that is never replaced. None if there is no such file."""
        return self._read(name, length, offset)

    def _read(self, name: str, limit: int | None = None, offset: int = 0) -> bytes | None:
        with self._reporting("read", name):
            for attempt in range(1, _READS + 1):
                try:
                    file = self.filesystem.open_input_file(self.path(name))
                except (FileNotFoundError, NotADirectoryError):
                    break
                try:
                    with file:
                        if offset:
                            file.seek(min(offset, file.size()))
                        return file.read(None if limit is None else min(limit, file.size() - file.tell()))
                except (OSError, ValueError):  # opening an object pins a version of it, which may be gone by now
                    if attempt == _READS:
                        raise
        return None

    def write(self, name: str, data: bytes) -> None:
        with self._reporting("write", name):
            self._make_parent(name)
            if self.on_disk:
                _write_and_sync(self.path(name), data)
            elif self._on_azure:
                self._write_on_azure(name, data)
            else:
                self._upload(name, data)

    def _write_on_azure(self, name: str, data: bytes) -> None:
        """Arrow empties a blob before it writes to it, and most Azure accounts cannot rename a blob.

        So the data goes into a draft first, and `read` takes the draft for as long as the blob is empty.
        """
        draft = draft_of(name)
        first_byte = self._read(name, 1)  # None if there is no such blob, and empty if a write was interrupted
        if first_byte == b"" and (only_copy := self._read(draft)):
            self._upload(name, only_copy)  # finish an interrupted write, before its draft is emptied
        self._upload(draft, data)
        self._upload(name, data)
        if first_byte is None:
            self.delete(draft)
        else:
            # A deletion can stall for seconds, which a file that is often replaced, such as a lease, cannot afford.
            self._upload(draft, b"")

    def _upload(self, name: str, data: bytes) -> None:
        with self.filesystem.open_output_stream(self.path(name), compression=None) as file:
            file.write(data)

    def move(self, name: str, to: str) -> None:
        with self._reporting("move", name), self._unless_absent(name):
            self._make_parent(to)
            try:
                self.filesystem.move(self.path(name), self.path(to))
            # Azure's flat store cannot move a file, so copy it and delete it. A stop in between leaves the file twice.
            except NotImplementedError:
                if (data := self.read(name)) is not None:
                    self.write(to, data)
                    self.delete(name)

    def delete(self, name: str) -> None:
        with self._reporting("delete", name), self._unless_absent(name):
            self.filesystem.delete_file(self.path(name))
        if self._on_azure and not name.endswith(PARTIAL):
            self.delete(draft_of(name))

    @contextmanager
    def _unless_absent(self, name: str) -> Iterator[None]:
        """Ignore an error if the file does not exist."""
        try:
            yield
        except OSError:  # for a missing object, S3 and GCS raise nothing more exact
            if self.filesystem.get_file_info(self.path(name)).type != fs.FileType.NotFound:
                raise

    def _make_parent(self, name: str) -> None:
        parent = self.path(name).rpartition("/")[0]
        if self.on_disk:
            make_folder(parent or "/")
        elif self.filesystem.type_name not in ("s3", "gcs"):  # those two stores have no folders
            self.filesystem.create_dir(parent)

    @contextmanager
    def _reporting(self, verb: str, name: str) -> Iterator[None]:
        try:
            yield
        except (OSError, ValueError, pa.ArrowException) as error:
            cause = os.strerror(error.errno) if isinstance(error, OSError) and error.errno else str(error)
            raise (Failure if self.on_disk else Unreachable)(f"cannot {verb} {self.show(name)}: {cause}") from None


def draft_of(path: str) -> str:
    """Where a file is written first. Readers of Parquet folders skip a name with a dot in front."""
    folder, slash, name = path.rpartition("/")
    return f"{folder}{slash}.{name}{PARTIAL}"


def _with_our_options(uri: str) -> str:
    """The URI with the options that holey needs from Arrow's clients, unless the user has set them."""
    scheme = uri.partition("://")[0]
    query = uri.partition("?")[2]
    if scheme == "s3":
        # A small file then goes in one request. An upload in parts stays open, and is paid for, if it fails.
        option = "allow_delayed_open"
        value = "true"
    elif scheme in ("gs", "gcs"):
        # By default the client retries for 15 minutes inside one call, where no signal or time limit can stop it.
        option = "retry_limit_seconds"
        value = str(GCS_RETRY_SECONDS)
    else:
        return uri
    if option in parse_qs(query):
        return uri
    return f"{uri}{'&' if '?' in uri else '?'}{option}={value}"


def _check_credentials(location: str) -> None:
    """Refuse a URI whose credentials would be misread, since the secret would end up as a file's or folder's name."""
    scheme, slashes, rest = location.partition("://")
    if not slashes and re.match(r"\s*\w\w+:/", location) and without_secrets(location) != location:
        raise BadInput(f"{location} has one slash after its scheme, where a URI has two")
    if re.match(r"[^/@]*:[^@]*[/?#\s][^@]*@|[^/]*@[^/?]*@", rest):
        raise BadInput(
            f"cannot open this {scheme}:// location: its credentials must be percent-encoded, as %2F for a slash, %40 "
            "for @, %3F for a question mark and %23 for a hash. Better, give them in the environment"
        )


def make_folder(path: str) -> None:
    """Create a folder and its parents so that they survive a power cut."""
    if not os.path.isdir(path):
        make_folder(os.path.dirname(path))
        os.makedirs(path, exist_ok=True)
        _sync_folder(os.path.dirname(path))


def _write_and_sync(path: str, data: bytes) -> None:
    """Replace a file in one step, in a way that survives a power cut. A file that is replaced keeps its mode."""
    partial = draft_of(path)
    try:
        with open(partial, "wb") as file:
            with suppress(FileNotFoundError, PermissionError):  # some file systems have no modes
                shutil.copymode(path, partial)
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        os.replace(partial, path)
    except OSError:
        with suppress(OSError):
            os.unlink(partial)
        raise
    _sync_folder(os.path.dirname(path))


def _sync_folder(path: str) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
