"""Plants a fault in the running package, to show that a proof can fail."""

import ast
import inspect
import sys
import textwrap
from contextlib import contextmanager

import pytest

from stgen import StGenError


@contextmanager
def patched():
    """A MonkeyPatch whose effects no cache of the package hides or outlives."""
    modules = [module for name, module in sys.modules.items() if name.startswith("stgen.")]
    values = [value for module in modules for value in vars(module).values()]
    caches = [value for value in values if hasattr(value, "cache_clear")]
    try:
        for cache in caches:
            cache.cache_clear()
        with pytest.MonkeyPatch.context() as patch:
            yield patch
    finally:
        for cache in caches:
            cache.cache_clear()


def bare_code(source):
    (definition,) = ast.parse(textwrap.dedent(source)).body
    definition.body = definition.body[ast.get_docstring(definition) is not None :]
    return ast.unparse(definition)


@contextmanager
def caught(claim, function, right, wrong):
    """With the text `wrong` for `right` in `function`, the body must fail and name the claim.

    The text is matched against the function's code as `ast.unparse` writes it, with no docstring,
    so that comments and formatting do not matter.
    """
    function = inspect.unwrap(function)
    source = bare_code(inspect.getsource(function))
    assert source.count(right) == 1, f"{function.__name__} has changed: plant this fault anew"
    module = compile(source.replace(right, wrong), "<planted fault>", "exec")
    (faulty,) = (c for c in module.co_consts if getattr(c, "co_name", "") == function.__name__)
    with patched() as patch, pytest.raises((AssertionError, StGenError), match=f"^{claim}"):
        patch.setattr(function, "__code__", faulty)
        yield
