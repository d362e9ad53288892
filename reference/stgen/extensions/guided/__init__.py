"""The guided decoder: a beam search that makes fewer changes than Algorithm 2, and takes costs.

spec/guided.md specifies it. `plain` reads like its clauses. `search` and `tables` are its fast
version, the *twin*. `costs` maps any costs to the range 1 to 127. `GuidedDecoder` combines them.
"""

from stgen.extensions.guided.decoder import GuidedDecoder
from stgen.extensions.guided.port import Port

__all__ = ["GuidedDecoder", "Port"]
