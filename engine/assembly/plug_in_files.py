"""Loads the plug-ins that a case names. This is the only place where such code is run."""

import contextlib
import difflib
import functools
import hashlib
import inspect
import sys
import threading
import types
from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from ...inputs.case.case_file import LoadedCase
from ...inputs.case.plug_ins import PlugIn, python_files
from ...models.contract.errors import InputError, ParameterError, SimulationError
from ...models.contract.module import Module
from ...solvers.native.structs import NumberField
from .user_errors import described

_IMPORTING = threading.RLock()  # a load changes `sys.path` for a moment
_METHODS_BEFORE_A_RUN = ("states", "channels", "refine", "start")
_METHODS_AFTER_A_RUN = ("describe_fault", "finish")
_NUMBERS: dict[type, tuple[tuple[type, ...], str]] = {  # what each kind of field takes
    float: ((float, int), "a number, without units or quotes, and with a point for decimals"),
    int: ((int,), "a whole number"),
    bool: ((bool,), "true or false"),
}


def case_plug_ins(loaded: LoadedCase) -> dict[str, Module]:
    """Return a new instance of each plug-in of the case, under the key that describes it."""
    modules = {}
    for name, section in loaded.case.plug_ins.items():
        with loaded.blame(key := f"plug_ins.{name}"):
            path = _permitted_file(section, key, loaded.draft.allows_code)
            kind: Any = _class_in(_imported(path), section.class_name)
            modules[key] = _instance(_explaining_errors(kind), section.parameters)
    return modules


def _permitted_file(section: PlugIn, key: str, allows_code: bool) -> Path:
    if section.file is None:
        raise ParameterError(
            "file",
            "is not set. Code that a result file names is never run. Name a Python file that you "
            f"trust with --set {key}.file=PATH and --allow-code, or leave the plug-in out with "
            f"--set {key}=null.",
        )
    if not allows_code:
        raise ParameterError(
            "file",
            f"names {section.file}, whose Python code would run with all your rights. If you trust "
            "it, add --allow-code, or allow_code=True in Python.",
        )
    return Path(section.file)


def _imported(path: Path) -> types.ModuleType:
    """Run a file once for each content, so that its compiled methods are compiled only once."""
    try:
        if not path.is_file():
            raise OSError(0, "it is not a file" if path.exists() else "it does not exist")
        files = python_files(path)
        contents = [each.read_bytes() for each in files]
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", error)
        raise ParameterError(
            "file", f"names {path}, which cannot be read: {cause}. Check the path."
        ) from None
    # The name holds no path, so that a pickled state finds its classes in a copy of the file.
    name = f"keelwind_plug_in_{hashlib.sha256(repr(contents).encode()).hexdigest()[:16]}"
    with _IMPORTING:
        if getattr(sys.modules.get(name), "__file__", None) == str(path):
            return sys.modules[name]
        module = sys.modules[name] = types.ModuleType(name)
        module.__file__ = str(path)
        try:
            with _neighbours_importable(path.parent, files):
                exec(compile(contents[0], str(path), "exec", dont_inherit=True), vars(module))
        except BaseException as error:
            del sys.modules[name]
            if not isinstance(error, Exception | SystemExit):
                raise
            raise ParameterError("file", f"cannot be loaded. It {described(error)}") from None
    return module


@contextlib.contextmanager
def _neighbours_importable(folder: Path, files: list[Path]) -> Iterator[None]:
    """Let a plug-in import the files beside it, and then forget them, since they may change."""
    known, wrote_bytecode = set(sys.modules), sys.dont_write_bytecode
    sys.path.insert(0, str(folder))
    sys.path_importer_cache.pop(str(folder), None)
    sys.dont_write_bytecode = True
    try:
        yield
    finally:
        sys.dont_write_bytecode = wrote_bytecode
        sys.path.remove(str(folder))
        for name in set(sys.modules) - known:
            if Path(getattr(sys.modules[name], "__file__", None) or "") in files:
                del sys.modules[name]


def _class_in(module: types.ModuleType, name: str | None) -> type[Module]:
    classes = {
        key: each
        for key, each in vars(module).items()
        if isinstance(each, type) and issubclass(each, Module) and each is not Module
    }
    own = [key for key, each in classes.items() if each.__module__ == module.__name__]
    if not classes:
        raise ParameterError(
            "file",
            f"names {module.__file__}, which has no subclass of keelwind.Module. Define one, as "
            "docs/plug-ins.md shows.",
        )
    if name is None and len(own) == 1:
        return classes[own[0]]
    if name not in classes:
        cause = (
            "is needed" if name is None else f"is '{name}', which is no subclass of Module there"
        )
        raise ParameterError("class_name", f"{cause}. Choose one of: {', '.join(classes)}.")
    return classes[name]


@functools.cache
def _explaining_errors(kind: Any) -> type[Module]:
    """Return a subclass whose exceptions outside the time loop show the user's own line."""

    def explaining(method: Callable[..., Any], outcome: type[Exception]) -> Callable[..., Any]:
        @functools.wraps(method)
        def call(*arguments: Any) -> Any:
            try:
                return method(*arguments)
            except Exception as error:
                raise outcome(f"{method.__qualname__} {described(error)}") from error

        return call

    methods = {
        name: explaining(method, InputError if name in _METHODS_BEFORE_A_RUN else SimulationError)
        for name in (*_METHODS_BEFORE_A_RUN, *_METHODS_AFTER_A_RUN)
        if (method := getattr(kind, name)) is not getattr(Module, name)
    }
    return type(kind.__name__, (kind,), methods | {"__module__": kind.__module__})


def _instance(kind: type[Module], parameters: dict[str, Any]) -> Module:
    if kind.__init__ is Module.__init__:
        for name, value in parameters.items():
            _check_field(kind, name, value)
    else:
        try:
            inspect.signature(kind.__init__).bind(None, **parameters)
        except TypeError as error:
            taken = ", ".join(list(inspect.signature(kind.__init__).parameters)[1:]) or "none"
            raise ParameterError(
                "parameters", f"do not suit {kind.__name__} ({error}). It takes: {taken}."
            ) from None
    try:
        return kind(**parameters)
    except Exception as error:
        raise ParameterError(
            "parameters", f"cannot be used. {kind.__name__} {described(error)}"
        ) from None


def _check_field(kind: type[Module], name: str, value: Any) -> None:
    """Refuse what a struct's memory would silently convert, such as 2.5 for an `int`."""
    users = [base for base in kind.__mro__ if issubclass(base, Module) and base is not Module]
    known = [each for base in users for each in inspect.get_annotations(base)]
    known += ["interval", "longest_step"]
    if name not in known:
        nearest = difflib.get_close_matches(name, known, 1)
        hint = f"Did you mean {nearest[0]}?" if nearest else f"Use one of: {', '.join(known)}."
        hint = f"Declare it there as `{name}: float`." if hasattr(kind, name) else hint
        raise ParameterError(f"parameters.{name}", f"is no field of {kind.__name__}. {hint}")
    field = kind._fields.get(name)
    if isinstance(field, NumberField):
        kinds, wanted = _NUMBERS[field.kind]
        is_right = type(value) in kinds
    elif field is not None and field.kind == (3,):
        wanted = "a list of three numbers"
        is_triple = isinstance(value, list) and len(value) == 3
        is_right = is_triple and all(type(each) in (float, int) for each in value)
    else:
        return
    if not is_right:
        raise ParameterError(f"parameters.{name}", f"is {value!r}. Give {wanted}.")
