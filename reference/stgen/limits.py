"""Every limit of stgen. Input past one is a `limit` error; spec/manual/limits.md lists them."""

# Those of the specification, which bind every port.

MAX_LENGTH = 1 << 14
"""The greatest n (clause 7.1)."""
MAX_PARAMETER = 1 << 20
"""The greatest L, w_1 and w_b (clause 7.1)."""
MAX_PATTERNS = 1 << 20
"""The most error patterns that one step may enumerate (clause 7.1)."""
MAX_LOOKAHEAD = 20
"""The greatest look-ahead D of the guided decoder (clause G.1)."""
MAX_CELLS = 1 << 28
"""The most cells, n·2^D, of its tables (clause G.1)."""
MAX_COST = 127
"""The greatest cost that it takes as it is (clause G.1)."""
MAX_LINE = 1 << 20
"""The most bytes in a line of the adapter protocol, either way (clause P.1)."""

# The reference's own.

DEFAULT_MEMORY_LIMIT = 1 << 32
"""The most bytes that one decoding may take, unless the caller sets another limit."""
MAX_COSETS = 1 << 20
"""The most cosets, 2^(n-k), of a code whose radius or average distance is found by enumeration."""
MAX_RADIUS_CELLS = 1 << 31
"""The most cells, n·2^D, that `covering_radius_bounds` computes."""
MAX_TRIALS = 1 << 20
"""The most runs that the predictor simulates."""

# The command's.

MAX_TEXT_BYTES = 1 << 26
"""The longest file of bits or costs, code file or key file."""
MAX_IMAGE_BYTES = 1 << 30
"""The longest image file."""
MAX_COST_MAP_BYTES = 1 << 32
"""The longest .npy file of costs."""
MAX_PIXELS = 80_000_000
"""The most pixels of an image."""
MAX_METADATA_BYTES = 1 << 26
"""The longest profile or text that is unpacked from a PNG. A longer one is only copied."""
MAX_DEMO_BYTES = 10_000
"""The longest sentence of the demo."""
MAX_JOBS = 1024
"""The most worker processes."""
MAX_WINDOWS_JOBS = 61
"""The most that Windows allows in a pool; a greater number is lowered to this."""
MAX_RANDOM_CASES = 20_000
"""The most fresh cases of a conformance run."""
MAX_TIMEOUT = 86_400
"""The longest wait for an adapter's reply, in seconds."""
