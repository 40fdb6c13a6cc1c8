"""Words an error in a user's code or file, with the user's own line or key."""

import contextlib
import sysconfig
import traceback
from collections.abc import Iterator
from pathlib import Path

from ...models.contract.errors import InputError, ParameterError

_ROOT = Path(__file__).parents[2]
_FOLDERS = ("api", "engine", "inputs", "models", "outputs", "solvers")
_LIBRARIES = (
    "<frozen ",
    *(str(_ROOT / folder / "_")[:-1] for folder in _FOLDERS),
    *(sysconfig.get_path(name) for name in ("stdlib", "purelib", "platlib")),
)


@contextlib.contextmanager
def blamed_on(key: str) -> Iterator[None]:
    """Have a file's error also name the key that points to the file."""
    try:
        yield
    except InputError as error:
        raise ParameterError(key, f"cannot be used: {error}") from None


def described(error: BaseException) -> str:
    """Return the words that follow the culprit's name, as in "raised ValueError: ..."."""
    text = f"raised {type(error).__name__}: {getattr(error, 'msg', None) or error}".rstrip(": ")
    if isinstance(error, SyntaxError) and error.lineno:
        return f"{text}\n  {error.filename}, line {error.lineno}: {(error.text or '').strip()}"
    frames = traceback.extract_tb(error.__traceback__)
    # An installed plug-in lies among the libraries, and its frame is the first after ours.
    own = [each for each in frames if not each.filename.startswith(_LIBRARIES)] or frames[1:2]
    if not own:
        return text
    frame = own[-1]
    return f"{text}\n  {frame.filename}, line {frame.lineno}, in {frame.name}: {frame.line or ''}"
