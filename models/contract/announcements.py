"""Warnings that reach both the terminal and the result of the run that they are about."""

import contextlib
import logging
from collections.abc import Iterable, Iterator
from contextvars import ContextVar

# A context variable, so that runs in separate threads keep their warnings apart.
_collections: ContextVar[tuple[list[str], ...]] = ContextVar("announcements", default=())


def announce(text: str) -> None:
    """Warn the user in whole sentences. Within one collection, a text is given only once."""
    collections = _collections.get()
    if not any(text in collection for collection in collections):
        logging.getLogger("keelwind").warning(text)
    for collection in collections:
        if text not in collection:
            collection.append(text)


@contextlib.contextmanager
def collecting(earlier: Iterable[str] = ()) -> Iterator[list[str]]:
    """Give a list that starts with `earlier`, and gains what is announced inside this block."""
    collection = list(earlier)
    token = _collections.set((*_collections.get(), collection))
    try:
        yield collection
    finally:
        _collections.reset(token)


def announced() -> list[str]:
    """Return what the innermost open collection holds so far."""
    collections = _collections.get()
    return list(collections[-1]) if collections else []
