"""Lock files for a campaign and its cases, which also work after a node has died.

Where the file system has `flock`, a dead process's lock is released with it. Elsewhere the lock is
a file that stays. So a holder keeps touching its lock, and one that has gone quiet is abandoned.
"""

import contextlib
import errno
import os
import threading
import time
from collections.abc import Iterator
from pathlib import Path

from filelock import BaseFileLock, FileLock, SoftFileLock, Timeout

from ...models.contract.errors import InputError

_PULSE = 2.0  # the interval at which a holder touches its lock (s)
_LONGEST_SILENCE = 30.0  # a lock that is untouched for this long is abandoned (s)
_NO_FLOCK = (errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP)


@contextlib.contextmanager
def owning_folder(folder: Path) -> Iterator[None]:
    """Lock a campaign's folder, and refuse at once if another campaign has it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
        lock = _acquired(folder / "campaign.lock", 0)
    except Timeout as error:
        raise InputError(
            f"Another campaign is running in {folder}, or one was killed and left its lock. Wait "
            f"for it, or choose another output. If none is running, delete {error.lock_file}."
        ) from None
    except OSError as error:
        raise InputError(
            f"The output {folder} cannot be written ({error.strerror}). Choose another."
        ) from None
    with _held(lock):
        yield


@contextlib.contextmanager
def owning_case(path: Path) -> Iterator[None]:
    """Lock a case. Wait for a killed campaign's worker for as long as it shows signs of life."""
    touched, heard_at, is_broken = None, time.monotonic(), False
    while True:
        try:
            lock = _acquired(path, _PULSE)
            break
        except Timeout as error:
            blocking = Path(error.lock_file)
        if (now := _touched_at(blocking)) != touched:
            touched, heard_at = now, time.monotonic()
        elif time.monotonic() - heard_at > _LONGEST_SILENCE:
            if is_broken:
                raise InputError(
                    f"Its lock is held by a worker that shows no sign of life. Delete {blocking}, "
                    "and start the campaign again."
                )
            # Should the holder wake up, no harm is done: results take their names only when whole.
            with contextlib.suppress(OSError):
                blocking.unlink()
            heard_at, is_broken = time.monotonic(), True
    with _held(lock):
        yield


def _acquired(path: Path, timeout: float) -> BaseFileLock:
    lock: BaseFileLock = FileLock(path)
    try:
        lock.acquire(timeout)
    except (NotImplementedError, OSError) as error:
        if isinstance(error, OSError) and error.errno not in _NO_FLOCK:
            raise
        # The soft lock has its own name, since the failed attempt's file would pass for it.
        lock = SoftFileLock(path.with_name(f"{path.name}.held"))
        lock.acquire(timeout)
    return lock


def _touched_at(path: Path) -> int | None:
    try:
        with path.open("rb") as file:  # opening it makes NFS refresh its attributes
            return os.fstat(file.fileno()).st_mtime_ns
    except OSError:
        return None


@contextlib.contextmanager
def _held(lock: BaseFileLock) -> Iterator[None]:
    ended = threading.Event()

    def keep_touching() -> None:
        while not ended.wait(_PULSE):
            with contextlib.suppress(OSError):
                os.utime(lock.lock_file)

    pulse = threading.Thread(target=keep_touching, name="keelwind-lock", daemon=True)
    pulse.start()
    try:
        yield
    finally:
        ended.set()
        pulse.join()
        lock.release()
