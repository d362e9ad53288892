"""The results file, from which the tables and plots are made."""

import json
import math
import statistics
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from evaluation.plan import Setting, n_and_k
from evaluation.running import Summary
from stgen import ArgumentError
from stgen.cli.files import write_bytes

FORMAT = "stgen-evaluation"
VERSION = 1
Z_95 = 1.96


@dataclass(frozen=True)
class Figure:
    """One measure of one setting."""

    trials: float
    mean: float
    error: float
    greatest: float = math.nan

    @classmethod
    def of(cls, values: Sequence[float]) -> "Figure":
        """The mean of at least two values."""
        error = statistics.stdev(values) / math.sqrt(len(values))
        return cls(len(values), statistics.fmean(values), error)

    def less(self, other: "Figure") -> "Figure":
        """The difference of two means, with its error if they are independent."""
        return Figure(self.trials, self.mean - other.mean, math.hypot(self.error, other.error))

    def text(self, digits: int = 2) -> str:
        """The mean with its 95% confidence interval."""
        return f"{self.mean:.{digits}f} ± {Z_95 * self.error:.{digits}f}"


@dataclass(frozen=True)
class Results:
    """Everything that a run measured."""

    seed: int
    settings: Summary

    def __contains__(self, setting: Setting) -> bool:
        return str(setting) in self.settings

    def of(self, setting: Setting, measure: str = "changes") -> Figure:
        """One measure of one setting."""
        return Figure(*self.settings[str(setting)][measure])

    def efficiency(self, setting: Setting) -> Figure:
        """Message bits over the mean changes, with the same relative error."""
        n, k = n_and_k(setting.code)
        changes = self.of(setting)
        mean = (n - k) / changes.mean
        return Figure(changes.trials, mean, mean * changes.error / changes.mean)

    def save(self, path: Path) -> None:
        """Write JSON with one line per setting."""
        columns = ["trials", "mean", "standard error", "maximum"]
        fields = {"format": FORMAT, "version": VERSION, "seed": self.seed, "columns": columns}
        head = json.dumps(fields).removesuffix("}")
        lines = [f"{json.dumps(name)}: {json.dumps(row)}" for name, row in self.settings.items()]
        text = head + ', "settings": {\n' + ",\n".join(lines) + "\n}}\n"
        write_bytes(str(path), text.encode())

    @classmethod
    def load(cls, path: Path) -> "Results":
        """Read what `save` wrote."""
        try:
            fields = json.loads(path.read_bytes())
            if fields["format"] == FORMAT and fields["version"] == VERSION:
                return cls(fields["seed"], fields["settings"])
        except (ValueError, KeyError, TypeError):
            pass
        raise ArgumentError(f"{path} is not a results file of version {VERSION}")
