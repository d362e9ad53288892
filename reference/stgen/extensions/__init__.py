"""What the paper does not have: faster and better decoders, any size, and long covers."""

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from stgen.extensions.fast import FastListDecoder
    from stgen.extensions.guided import GuidedDecoder, Port
    from stgen.extensions.hiding import (
        Embedded,
        Hidden,
        capacity,
        embed_bits,
        embed_samples,
        extract_bits,
        extract_samples,
        hide,
        reveal,
    )
    from stgen.extensions.predictor import Prediction, predict_average_distance, predict_changes
    from stgen.extensions.radius import covering_radius_bounds
    from stgen.extensions.sizes import code_for_size, shape_for_size
else:
    from stgen.lazy import LazyNames

    # Each name loads on first use, so that the paper's calls need nothing but `fast`.
    _HOMES = {
        "Embedded": "hiding",
        "FastListDecoder": "fast",
        "GuidedDecoder": "guided",
        "Hidden": "hiding",
        "Port": "guided",
        "Prediction": "predictor",
        "capacity": "hiding",
        "code_for_size": "sizes",
        "covering_radius_bounds": "radius",
        "embed_bits": "hiding",
        "embed_samples": "hiding",
        "extract_bits": "hiding",
        "extract_samples": "hiding",
        "hide": "hiding",
        "predict_average_distance": "predictor",
        "predict_changes": "predictor",
        "reveal": "hiding",
        "shape_for_size": "sizes",
    }
    _names = LazyNames(__name__, _HOMES)
    __getattr__ = _names.load
    __dir__ = _names.listed

__all__ = [
    "Embedded",
    "FastListDecoder",
    "GuidedDecoder",
    "Hidden",
    "Port",
    "Prediction",
    "capacity",
    "code_for_size",
    "covering_radius_bounds",
    "embed_bits",
    "embed_samples",
    "extract_bits",
    "extract_samples",
    "hide",
    "predict_average_distance",
    "predict_changes",
    "reveal",
    "shape_for_size",
]
