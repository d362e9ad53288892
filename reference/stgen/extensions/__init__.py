"""What the paper does not have: faster and better decoders, any size, and long covers."""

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
