"""The porting mistakes that the model port can make, one at a time."""

CODES = "matrix digest extract embed decode"
DECODERS = "embed decode"
LISTS = "embed decode theorem1"

# Each is asked for with `makes`. The second item is part of the hint that it must get, if any.
MISREADINGS = {
    "low-bit-first": ("words are packed with bit 0 as the low bit", "each byte are reversed"),
    "lower-case-only": ("hex in capitals is refused", None),
    "octal": ("a number with a leading zero is octal", None),
    "signs": ("a number may have a sign", None),
    "length-by-bytes": ("a word's length is checked in bytes", None),
    "stream-low-bit-first": ("the stream is read from the low bit of each byte", None),
    "stream-realigned": ("each block starts on a new byte of the stream", None),
    "little-endian-numbers": ("the numbers in the stream's input are little-endian", None),
    "shake128": ("SHAKE128 stands in for SHAKE256", None),
    "seed-as-c-string": ("the seed ends at its first zero byte", None),
    "seed-cut": ("the seed is cut to 4096 bytes", None),
    "seed-trimmed": ("white space around the seed is dropped", None),
    "transposed-upper": ("B' is filled column by column", None),
    "transposed-reply": ("P is written column by column", "P is transposed"),
    "first-block-ones": ("B_1 is all ones, like the later blocks", None),
    "stairs-next-column": ("only the column left of each B_i must be zero", None),
    "stairs-first-row": ("only the first row of each block is checked", None),
    "stale-code": ("a code is cached by its shape", None),
    "stale-seed": ("a code is cached by its seed and its size", None),
    "digest-padded-rows": ("the digest pads each row to bytes", "each row is padded"),
    "digest-sha3": ("the digest is SHA3-256", "SHA3-256"),
    "syndrome-64": ("the syndrome is cut to 64 bits", "first 64 bits are right"),
    "information-32": ("only the first 32 information bits enter the syndrome", None),
    "at-most-L": ("the limit rises if |L_i| <= L", "<= L and not < L"),
    "capped": ("the list is cut to its L lightest entries", "not a cap"),
    "strict-limit": ("an entry must weigh less than w_i", None),
    "limit-cut-to-n": ("w_i stops at n", None),
    "limit-cut-to-most": ("w_i stops at 2^20", None),
    "wb-at-step-1": ("w_b limits step 1", None),
    "wb-ignored": ("w_b limits nothing", None),
    "wb-at-most-4": ("no pattern weighs more than 4", None),
    "swapped-limits": ("w_1 and w_b are swapped", "swapped"),
    "no-repeat": ("an empty list is an error", None),
    "few-repeats": ("a step is repeated 8 times at most", None),
    "repeat-forgotten": ("the limit falls back after a repeat", None),
    "assumed-ones": ("the decoder takes every later B_i to be all ones", None),
    "stale-block": ("a block's matrix is cached by its size", None),
    "radius-by-size": ("the radius is checked once for each size of block", None),
    "radius-of-first": ("w_b must cover C_1 too", None),
    "first-radius-uncounted": ("step 1 counts patterns only up to w_1", None),
    "zero-short-cut": ("a zero syndrome is answered before the blocks are checked", None),
    "c0-parity-only": ("the information bits of c_0 are ignored", None),
    "tie-first": ("the first lightest entry wins", "lexicographically least"),
    "tie-greatest": ("the greatest lightest entry wins", "lexicographically least"),
    "tie-from-the-end": ("ties are compared from the last bit", "lexicographically least"),
    "tie-by-x": ("ties are compared by x", "lexicographically least"),
    "tie-1024": ("ties are compared on 1024 bits", "lexicographically least"),
    "least-not-lightest": ("the least entry wins, whatever it weighs", "not the lightest"),
    "embed-default-L": ("embedding ignores L", "decode of this embedding's c_0 is right"),
    "checksum-xor": ("the checksum is an XOR", "combined by XOR"),
    "checksum-unreduced": ("the checksum is not taken modulo 2^32", "right modulo 2^32"),
    "floats": ("Theorem 1 is computed in doubles", "53 bits of a double"),
    "float-threshold": ("Theorem 1 compares the size with L in doubles", None),
    "unreduced": ("the expected size is not in lowest terms", "lowest terms"),
    "theorem-at-most-L": ("Theorem 1 raises the limit if the size is <= L", "<= L and not < L"),
    "theorem-strict": ("r_alg needs V_v(j) > 1", None),
    "theorem-wb-at-step-1": ("w_b limits V_1", None),
    "unfolded": ("runs are not folded", "fold every run"),
    "half-rounded-down": ("rest / 2 is rounded down", None),
    "quotient-rounded-up": ("4·n / r is rounded up", None),
    "quotient-first": ("4·(n div r) stands for (4·n) div r", None),
    "parts-in-doubles": ("part() takes total / count as a double", None),
    "key-as-c-string": ("the key ends at its first zero byte", None),
    "key-cut": ("the key is cut to 64 bytes", None),
    "key-hashed-early": ("a key of 64 bytes is hashed", None),
    "key-trimmed": ("white space around the key is dropped", None),
    "key-normalised": ("the key is normalised as text", None),
    "signed-draws": ("the draws are signed", None),
    "capacity-rounded-up": ("the capacity is rounded up", None),
    "rate-rounded-down": ("M is rounded down", None),
    "rate-in-doubles": ("M is computed in doubles", None),
    "places-rounded-down": ("a block's places are rounded down", None),
    "places-in-doubles": ("a block's places are computed in doubles", None),
    "short-last-block": ("the remaining bits get a block of their own", None),
    "header-rate-trusted": ("the blocks are read for the header's M", None),
    "stale-block-code": ("a block's code is cached by its places", None),
    "check-cut": ("only 7 bytes of the check value are compared", None),
    "empty-unchecked": ("an empty message needs no check value", None),
    "unknown-refused": ("an unknown operation is an error", None),
}

# A quantity that passes through `narrow`: the operations that use it, and too few bits for it.
NARROWED = {
    "number": ("matrix digest embed decode theorem1 size", [16, 32]),
    "n": ("matrix digest theorem1", [16, 32, 64]),
    "stream-number": (CODES, [8]),
    "seed-length": (CODES, [8, 16]),
    "stream-position": ("digest extract embed decode", [16]),
    "L": (LISTS, [8, 16, 20]),
    "w_1": (LISTS, [8, 16, 20]),
    "w_b": (LISTS, [8, 16, 20]),
    "w_i": ("decode theorem1", [8, 16, 20]),
    "list-size": ("decode", [8, 16]),
    "weight": (DECODERS, [8]),
    "pattern": (DECODERS, [8, 16, 32, 64, 128, 256]),
    "block-syndrome": (DECODERS, [8, 16]),
    "pattern-count": (DECODERS, [32, 64]),
    "binomial": ("theorem1", [32, 53, 64, 128, 1024]),
    "syndromes": ("theorem1", [32, 64, 128]),
    "part-product": ("size", [16, 24]),
    "rate-product": ("size", [32]),
    "place": ("reveal", [16, 20]),
    "draw": ("reveal", [32, 53]),
    "key-length": ("reveal", [8, 16]),
    "M": ("reveal", [8]),
    "length": ("reveal", [8, 16]),
    "bits-times-2000": ("reveal", [16, 31, 32]),
}

# A condition that passes through `require`, and the operations that may each leave it out.
CHECKS = {
    "field-count": f"preset {CODES} theorem1 size reveal",
    "18-digits": "digest extract embed decode theorem1 size",
    "digit-count": "extract embed decode reveal",
    "unused-bits": f"{CODES} reveal",
    "word-length": CODES,
    "positive-block": f"{CODES} theorem1",
    "positive-count": f"{CODES} theorem1",
    "stairs": CODES,
    "radius": DECODERS,
    "whole-key": "reveal",
    "empty-key": "reveal",
    "version": "reveal",
    "header-rate": "reveal",
    "check-value": "reveal",
}

# A limit that passes through `at_most`. Each operation may have it one too low or too high.
LIMITS = {
    "n": f"{CODES} theorem1 size",
    "L": LISTS,
    "w_1": LISTS,
    "w_b": LISTS,
    "least-L": LISTS,
    "least-w_b": LISTS,
    "first-weight": DECODERS,
    "later-weight": DECODERS,
    "lowest-rate": "size",
    "highest-rate": "size",
    "capacity": "reveal",
    "header-places": "reveal",
}

MISTAKES = [
    *MISREADINGS,
    *(
        f"{operation}: {name} in {bits} bits"
        for name, (operations, widths) in NARROWED.items()
        for operation in operations.split()
        for bits in widths
    ),
    *(f"{op}: no {name}" for name, operations in CHECKS.items() for op in operations.split()),
    *(
        f"{operation}: {name} too {way}"
        for name, operations in LIMITS.items()
        for operation in operations.split()
        for way in ("strict", "lax")
    ),
]
