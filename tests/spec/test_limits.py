import re

from stgen import limits
from support import ROOT


def test_the_manual_lists_every_limit_with_its_value():
    page = (ROOT / "spec/manual/limits.md").read_text(encoding="utf-8")
    rows = re.findall(r"\| (2\^)?([\d,]+) \| `(\w+)` \|", page)
    listed = {name: 2 ** int(n) if power else int(n.replace(",", "")) for power, n, name in rows}
    assert listed == {name: value for name, value in vars(limits).items() if name.isupper()}
