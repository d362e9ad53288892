"""The guided decoder: a beam search that makes fewer changes than Algorithm 2, and takes costs."""

from stgen.extensions.guided.fast import GuidedDecoder

__all__ = ["GuidedDecoder"]
