"""A second implementation, on Python ints, that can be told to make one porting mistake."""

from conformance.model.bare_sender import BareSender
from conformance.model.images import Images
from conformance.model.lines import Refusal

CRASHES = (ArithmeticError, LookupError, MemoryError, TypeError, ValueError)


class ModelPort(BareSender, Images):
    def __call__(self, line):
        self.operation, *fields = line.split()
        if self.operation == "hello":
            return "ok 1" if fields == ["1"] else "skip"
        handler = getattr(self, "op_" + self.operation.replace("-", "_"), None)
        if handler is None:
            return "error encoding" if self.makes("unknown-refused") else "skip"
        wanted = handler.__code__.co_argcount - 1
        try:
            self.require("field-count", len(fields) == wanted, "encoding")
            return " ".join(["ok", *map(str, handler(*(fields + fields)[:wanted]))])
        except Refusal as refusal:
            return f"error {refusal}"
        except CRASHES:
            if self.mistake is None:
                raise
            return "error crashed"
