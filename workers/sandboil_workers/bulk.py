"""The bulk store: blobs in a folder or an S3 bucket, for pieces that would fill Redis."""

import logging
import os
import shutil
from collections.abc import Iterator, Mapping, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager, suppress
from datetime import timedelta
from pathlib import Path
from typing import Protocol
from urllib.parse import unquote, urlsplit

from obstore.exceptions import BaseError, PermissionDeniedError, UnauthenticatedError
from obstore.store import S3Store

from sandboil.core.messages import Message
from sandboil_workers.failures import NO_ROOM, BulkOutageError, StoreError

# Redis's file may be on the same disk, and Redis cannot even delete unless it can write.
SPARE_BYTES = 32 * 2**20
_PARALLEL_PUTS = 8
_log = logging.getLogger(__name__)


class Bulk(Protocol):
    """Blobs by name. A name is written once. Failures are raised as `StoreError`."""

    def ensure_room(self, size: int) -> None:
        """Refuse so many more bytes if they are known not to fit."""

    def put(self, blobs: Mapping[str, bytes]) -> None:
        """Write blobs. After a failure, some of them may be there, whole or in part."""

    def get(self, name: str) -> bytes | None:
        """A blob, or None if there is none."""

    def delete(self, names: Sequence[str]) -> None:
        """Remove those of the blobs that exist."""

    def names(self) -> Iterator[str]:
        """The name of everything that is there."""


def open_bulk(url: str) -> Bulk:
    """The store that `SANDBOIL_BULK_URL` names. Nothing is contacted yet."""
    parts = urlsplit(url)
    return BulkFolder(Path(unquote(parts.path))) if parts.scheme == "file" else Bucket(url)


class BulkFolder:
    """Plain files. obstore's own folders hide what a killed writer leaves, so it could never go."""

    def __init__(self, path: Path) -> None:
        self._path = path

    def ensure_room(self, size: int) -> None:
        with self._explaining():
            self._path.mkdir(parents=True, exist_ok=True)
            if shutil.disk_usage(self._path).free < size + SPARE_BYTES:
                raise StoreError(Message("store.bulk_disk_full"))

    def put(self, blobs: Mapping[str, bytes]) -> None:
        with self._explaining():
            for name, content in blobs.items():
                (self._path / name).write_bytes(content)

    def get(self, name: str) -> bytes | None:
        with self._explaining(), suppress(FileNotFoundError):
            return (self._path / name).read_bytes()
        return None

    def delete(self, names: Sequence[str]) -> None:
        with self._explaining():
            for name in names:
                (self._path / name).unlink(missing_ok=True)

    def names(self) -> Iterator[str]:
        with self._explaining(), suppress(FileNotFoundError), os.scandir(self._path) as entries:
            yield from (entry.name for entry in entries)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except OSError as error:
            if error.errno in NO_ROOM:
                raise StoreError(Message("store.bulk_disk_full")) from error
            raise StoreError(Message("store.bulk_refused", cause=error.strerror)) from error


class Bucket:
    """S3, or a server that speaks its protocol. The `AWS_*` variables say where and as whom."""

    def __init__(self, url: str) -> None:
        endpoint = os.environ.get("AWS_ENDPOINT_URL") or os.environ.get("AWS_ENDPOINT") or ""
        self._objects = S3Store.from_url(
            url,
            client_options={"allow_http": endpoint.startswith("http://"), "connect_timeout": "2s"},
            # A caller is waiting, and a step is tried again anyway.
            retry_config={"max_retries": 3, "retry_timeout": timedelta(seconds=10)},
        )

    def ensure_room(self, size: int) -> None:
        """A bucket does not say how much it holds."""

    def put(self, blobs: Mapping[str, bytes]) -> None:
        def put_one(name: str) -> None:
            # The parts of an upload that was killed would stay, unlisted.
            self._objects.put(name, blobs[name], use_multipart=False)

        with self._explaining(), ThreadPoolExecutor(_PARALLEL_PUTS) as threads:
            list(threads.map(put_one, blobs))

    def get(self, name: str) -> bytes | None:
        with self._explaining(), suppress(FileNotFoundError):
            return self._objects.get(name).bytes().to_bytes()
        return None

    def delete(self, names: Sequence[str]) -> None:
        with self._explaining():
            self._objects.delete(names)

    def names(self) -> Iterator[str]:
        with self._explaining():
            for page in self._objects.list(chunk_size=1000):
                yield from (each["path"] for each in page)

    @contextmanager
    def _explaining(self) -> Iterator[None]:
        try:
            yield
        except (BaseError, OSError) as error:
            # Only the log gets the details, since they name hosts and buckets.
            _log.warning("The bulk store failed: %s", str(error).partition("\n\n")[0])
            if isinstance(error, FileNotFoundError):
                cause = Message("store.no_bucket")
            elif isinstance(error, PermissionDeniedError | UnauthenticatedError):
                cause = Message("store.bad_credentials")
            else:
                raise BulkOutageError from error
            raise StoreError(Message("store.bulk_refused", cause=cause)) from error
