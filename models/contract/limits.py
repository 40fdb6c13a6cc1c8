"""Limits that keep a request from exhausting memory."""

from .errors import ParameterError

RECORD_BYTES = 4e9  # for the wind record, and for the wave record


def check_record_size(size: float, key: str, record: str, remedy: str) -> None:
    if not size <= RECORD_BYTES:
        raise ParameterError(
            key,
            f"needs a {record} of {size / 1e9:.3g} GB, and the limit is {RECORD_BYTES / 1e9:g} GB. "
            f"{remedy}",
        )
