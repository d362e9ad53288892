"""Builds a subcommand's parser from a dataclass, so that each argument is declared once."""

from argparse import ArgumentParser
from collections.abc import Callable, Mapping, Sequence
from dataclasses import Field, dataclass, field, fields
from typing import Any, ClassVar, Literal, NamedTuple, get_args, get_origin, get_type_hints

FileRole = Literal["input", "output"]


class _Declaration(NamedTuple):
    """What `option` was told."""

    flags: Sequence[str]
    one_of: str | None
    file: FileRole | None
    keywords: Mapping[str, Any]


def option(
    metavar: str | None,
    help: str,
    *flags: str,
    one_of: str | None = None,
    file: FileRole | None = None,
    **more: Any,
) -> Any:
    """A field that is the argument --its-name, or else these `flags`. Its type says how it is read.

    Fields with the same `one_of` exclude each other. `file` says that the argument names a file
    that is read or written, so that no output replaces an input. The rest goes to `add_argument`,
    and a `default` may be a function that gives it.
    """
    keywords = {"metavar": metavar, "help": help, **more}
    return field(metadata={"declaration": _Declaration(flags, one_of, file, keywords)})


def _declaration(argument: Field[Any]) -> _Declaration:
    declaration: _Declaration = argument.metadata["declaration"]
    return declaration


@dataclass(frozen=True)
class Arguments:
    """The base of every subcommand's options."""

    needed: ClassVar[tuple[str, ...]] = ()
    """The groups of `one_of` from which an argument must be given."""

    def files(self, role: FileRole) -> dict[str, str]:
        """The input files or the output files that are given, by the name of their field."""
        names = [each.name for each in fields(self) if _declaration(each).file == role]
        return {name: getattr(self, name) for name in names if getattr(self, name)}


class Subcommand(NamedTuple):
    """A subcommand, which is named after its function."""

    run: Callable[[Any], None]
    summary: str
    example: str

    @property
    def options(self) -> type[Arguments]:
        """The dataclass that the function takes."""
        typed: type[Arguments] = get_type_hints(self.run)["options"]
        return typed

    def add_to(self, add_parser: Callable[..., ArgumentParser]) -> None:
        """Add the parser. It gives this command under the name `command`."""
        parser = add_parser(
            self.run.__name__.replace("_", "-"),
            help=self.summary,
            description=f"{self.summary[0].upper()}{self.summary[1:]}.",
            epilog=f"example:\n  {self.example}",
        )
        parser.set_defaults(command=self)
        groups: dict[str | None, Any] = {None: parser}
        for argument in fields(self.options):
            one_of = _declaration(argument).one_of
            if one_of not in groups:
                is_needed = one_of in self.options.needed
                titled = parser.add_argument_group(one_of)
                groups[one_of] = titled.add_mutually_exclusive_group(required=is_needed)
            flags = _declaration(argument).flags or [f"--{argument.name.replace('_', '-')}"]
            is_positional = not flags[0].startswith("-")
            keywords = _declaration(argument).keywords if is_positional else _keywords(argument)
            groups[one_of].add_argument(*flags, **keywords)


def _keywords(argument: Field[Any]) -> dict[str, Any]:
    """Those of `add_argument` for a flag, completed from its field's type."""
    keywords = {**_declaration(argument).keywords, "dest": argument.name}
    if argument.type is bool:
        return {"action": "store_true", "help": keywords["help"], "dest": argument.name}
    if get_origin(argument.type) is Sequence:
        return {**keywords, "action": "append", "default": []}

    if callable(keywords.get("default")):
        keywords["default"] = keywords["default"]()
    types = get_args(argument.type) or (argument.type,)  # Those of a union, or the only one.
    keywords["required"] = type(None) not in types and "default" not in keywords
    keywords.setdefault("type", types[0])
    return keywords


def command(summary: str, example: str) -> Callable[[Callable[[Any], None]], Subcommand]:
    """Make a function of `options` a subcommand."""
    return lambda run: Subcommand(run, summary, example)
