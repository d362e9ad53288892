"""Builds a subcommand's parser from a dataclass, so that each argument is declared once."""

from argparse import ArgumentParser
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, fields
from typing import Any, ClassVar, NamedTuple, get_args, get_origin, get_type_hints


def option(metavar: str | None, help: str, *flags: str, **more: Any) -> Any:
    """A field that is the argument --its-name, or else these `flags`. Its type says how it is read.

    `metavar` is FILE or IMAGE if it names a file. Fields with the same `one_of` exclude each other.
    The rest goes to `add_argument`, and a `default` may be a function that gives it.
    """
    return field(metadata={"metavar": metavar, "help": help, "flags": flags, **more})


@dataclass(frozen=True)
class Arguments:
    """The base of every subcommand's options."""

    needed: ClassVar[tuple[str, ...]] = ()
    """The groups of `one_of` from which an argument must be given."""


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
        name, text = self.run.__name__.replace("_", "-"), self.summary
        description, epilog = f"{text[0].upper()}{text[1:]}.", f"example:\n  {self.example}"
        parser = add_parser(name, help=text, description=description, epilog=epilog)
        parser.set_defaults(command=self)
        groups: dict[str, Any] = {"": parser}
        for each in fields(self.options):
            more, kinds = {**each.metadata}, {each.type, *get_args(each.type)}
            flags, one_of = more.pop("flags") or [f"--{each.name}"], more.pop("one_of", "")
            if callable(more.get("default")):
                more["default"] = more["default"]()
            if one_of not in groups:
                is_needed = one_of in self.options.needed
                group = parser.add_argument_group(one_of)
                groups[one_of] = group.add_mutually_exclusive_group(required=is_needed)
            if flags[0].startswith("-"):
                flags, more["dest"] = [flag.replace("_", "-") for flag in flags], each.name
                if each.type is bool:
                    more = {"action": "store_true", "help": more["help"]}
                elif get_origin(each.type) is Sequence:
                    more |= {"action": "append", "default": []}
                else:
                    more["required"] = type(None) not in kinds and "default" not in more
                    more.setdefault("type", next(iter(kinds & {int, float}), str))
            groups[one_of].add_argument(*flags, **more)


def command(summary: str, example: str) -> Callable[[Callable[[Any], None]], Subcommand]:
    """Make a function of `options` a subcommand."""
    return lambda run: Subcommand(run, summary, example)
