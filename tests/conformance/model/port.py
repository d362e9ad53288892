"""A second implementation, on Python ints, that can be told to make one porting mistake."""

import re

from conformance.model.bits_sender import BitsSender
from conformance.model.images import Images
from conformance.model.lines import Refusal
from conformance.model.mistakes import NUMBER_FIELDS
from conformance.model.sample_senders import SampleSenders

CRASHES = (ArithmeticError, LookupError, MemoryError, TypeError, ValueError)


class ModelPort(BitsSender, SampleSenders, Images):
    def __call__(self, line):
        self.operation, *fields = line.split()
        if self.operation == "hello":
            return "ok 1" if fields == ["1"] else "skip"
        handler = getattr(self, "op_" + self.operation.replace("-", "_"), None)
        if handler is None:
            return "error encoding" if self.makes("unknown-refused") else "skip"
        wanted = handler.__code__.co_argcount - 1
        for index in NUMBER_FIELDS.get(self.operation, ()):
            if index < len(fields):
                fields[index] = self.cut_to_32_bits(index, fields[index])
        try:
            self.require("field-count", len(fields) == wanted, "encoding")
            return " ".join(["ok", *map(str, handler(*(fields + fields)[:wanted]))])
        except Refusal as refusal:
            return f"error {refusal}"
        except CRASHES:
            if self.mistake is None:
                raise
            return "error crashed"

    def cut_to_32_bits(self, index, field):
        """The numbers of one field. Of a word or a source, that is only the length."""
        end = field.rfind(":") if re.fullmatch(r"(matrix:)?\d+:[0-9a-f]*", field) else len(field)
        if self.operation in ("matrix", "digest", "theorem1") and index == 0:
            end = len(field)  # A shape of one block looks like a word.
        numbers, digits = field[:end], field[end:]
        cut = re.sub(r"\b\d{10,18}\b|(?<=x)\d{10,18}\b", lambda m: str(int(m[0]) % 2**32), numbers)
        if cut != numbers and self._makes(f"{self.operation}: field {index} in 32 bits"):
            return cut + digits
        return field
