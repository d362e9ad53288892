"""Keeps a released import alive. These two classes are defined in `stgen.extensions.adapters`.

Nothing in stgen imports this module, but programs that drive the runner may.
"""

from stgen.extensions.adapters import AdapterError, AdapterProcess

__all__ = ["AdapterError", "AdapterProcess"]
