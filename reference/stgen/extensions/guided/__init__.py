"""The guided decoder: a beam search that makes fewer changes than Algorithm 2, and takes costs.

spec/guided.md specifies it. `plain` reads like its clauses. `search` and `tables` are the fast
twin, `costs` maps any costs to the specified range, and `GuidedDecoder` puts those together.
"""

from stgen.extensions.guided.decoder import GuidedDecoder
from stgen.extensions.guided.port import Port

__all__ = ["GuidedDecoder", "Port"]
