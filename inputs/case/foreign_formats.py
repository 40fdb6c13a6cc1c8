"""Recognises the files of other programs that are given where a case is expected."""

import re
from pathlib import Path

from ...models.contract.errors import InputError
from ..text import file_size

_BYTES_READ = 5_000_000
_TOP_KEY = re.compile(r"""^(?:\{?\s*"|')?(\w+)["']?\s*:""", re.MULTILINE)  # in YAML or JSON
_WINDIO = {"windIO_version", "components", "assembly", "wind_farm", "energy_resource"}


def refuse_foreign_format(path: Path) -> None:
    """Name the format of a file that is no case. It looks at the text, which need not parse."""
    file_size(path)
    with path.open("rb") as file:
        text = file.read(_BYTES_READ).replace(b"\0", b"").decode("ascii", "ignore")
    keys = set(_TOP_KEY.findall(text))
    if keys & {"format_version", "extends"}:
        return
    if keys & _WINDIO:
        raise InputError(
            f"{path} is in windIO's format, which keelwind does not read. Give the turbine's "
            "OpenFAST deck (.fst), which WEIS can write from it, or a keelwind case. "
            "`keelwind examples oc3` shows one."
        )
    if re.match(r"\s*----.*(INPUT FILE|FAST)", text, re.IGNORECASE):
        raise InputError(
            f"{path} seems to be one of the files of an OpenFAST deck. Give the deck's main "
            "file, with a name that ends in .fst."
        )
