"""One module for each part of clause P.5. It is enough that a module here defines `PART`."""

from importlib import import_module
from pkgutil import iter_modules

from stgen.conformance.operations import Judge, Part

_MODULES = [import_module(f"{__name__}.{module.name}") for module in iter_modules(__path__)]
ALL: list[Part] = sorted((module.PART for module in _MODULES), key=lambda part: part.rank)
OPERATIONS = {operation.name: operation for part in ALL for operation in part.operations}
PART_OF = {operation.name: part.name for part in ALL for operation in part.operations}
_BY_NAME = {part.name: part for part in ALL}


def judge_of(part: str, operation: str) -> Judge | None:
    """What judges a case of this part, if its operation has many right replies."""
    if operation not in OPERATIONS:
        return None
    return _BY_NAME[part].judges.get(operation, OPERATIONS[operation].judge)
