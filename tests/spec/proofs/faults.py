"""Plants a fault in the running package, to show that a proof can fail."""

import ast
import inspect
import re
import sys
import textwrap
from contextlib import contextmanager
from functools import partial
from itertools import product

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


NAME = re.compile(r"(?<![\w.])[A-Za-z_]\w*")


def planted(source, local_names, right, wrong):
    """The source with `wrong` in the one place of `right`.

    A name in `right` that the source no longer has was a local variable, and has been renamed.
    It then stands for any of the `local_names`.
    """
    lost = sorted(set(NAME.findall(right)) - set(re.findall(r"\w+", source)))
    results = set()
    for guess in product(local_names, repeat=len(lost)):
        renamed = dict(zip(lost, guess, strict=True))
        found, fault = (NAME.sub(partial(new_name, renamed), text) for text in (right, wrong))
        if source.count(found) == 1:
            results.add(source.replace(found, fault))
    assert len(results) == 1, "the function has changed: plant this fault anew"
    return results.pop()


def new_name(renamed, match):
    return renamed.get(match[0], match[0])


@contextmanager
def caught(claim, function, right, wrong):
    """With the text `wrong` for `right` in `function`, the body must fail and name the claim.

    The text is matched against the function's code as `ast.unparse` writes it, with no docstring,
    so that comments, formatting and the names of local variables do not matter.
    """
    function = inspect.unwrap(function)
    source = bare_code(inspect.getsource(function))
    nodes = list(ast.walk(ast.parse(source)))
    local_names = {node.arg for node in nodes if isinstance(node, ast.arg)}
    names = [node for node in nodes if isinstance(node, ast.Name)]
    local_names |= {name.id for name in names if isinstance(name.ctx, ast.Store)}
    module = compile(planted(source, local_names, right, wrong), "<planted fault>", "exec")
    (faulty,) = (c for c in module.co_consts if getattr(c, "co_name", "") == function.__name__)
    with patched() as patch, pytest.raises((AssertionError, StGenError), match=f"^{claim}"):
        patch.setattr(function, "__code__", faulty)
        yield
