"""Lets a package load each of its public names on first use."""

import sys
from importlib import import_module


class LazyNames:
    """A package's `__getattr__` and `__dir__`. `homes` gives the module of each name."""

    def __init__(self, package: str, homes: dict[str, str]) -> None:
        self._package = package
        self._homes = homes

    def load(self, name: str) -> object:
        """A public name, or else a module of the package."""
        if name in self._homes:
            home = import_module(f"{self._package}.{self._homes[name]}")
            value = getattr(home, name)
            setattr(sys.modules[self._package], name, value)
            return value
        module = f"{self._package}.{name}"
        try:
            return import_module(module)
        except ModuleNotFoundError as error:
            if error.name != module:
                raise
        raise AttributeError(f"module {self._package!r} has no attribute {name!r}")

    def listed(self) -> list[str]:
        """All names, whether they are loaded or not."""
        return sorted({*vars(sys.modules[self._package]), *self._homes})
