import array
import inspect
import subprocess
import sys

import numpy as np
import pytest
from bitarray import bitarray, frozenbitarray

import stgen

CODE = stgen.StaircaseCode.from_shape([(6, 4), (1, 2), (1, 2)], b"")
WORD = bitarray("1011001110001111")


@pytest.mark.parametrize(
    "x",
    [
        WORD.tolist(),
        tuple(map(float, WORD)),
        WORD.to01(),
        WORD.tobytes(),
        array.array("B", WORD.tolist()),
        np.array(WORD.tolist(), np.uint8),
        np.array(WORD.tolist(), bool),
        np.array(WORD.tolist(), float).reshape(4, 4),
    ],
)
def test_a_word_of_another_type_gets_a_hint_that_works(x):
    for call in (
        lambda: stgen.extract(CODE, x),
        lambda: stgen.embed(CODE, x, WORD[:8]),
        lambda: stgen.embed(CODE, WORD, x),
    ):
        with pytest.raises(stgen.ArgumentError, match="must be a bitarray") as caught:
            call()
        hint = str(caught.value).rpartition(" with ")[2]
        assert eval(hint, {"bitarray": bitarray, "x": x}) == WORD


@pytest.mark.parametrize("kind", [bytearray, memoryview])
def test_anything_like_bytes_is_a_seed_or_a_code_file(kind):
    assert stgen.StaircaseCode.from_shape(CODE.shape, kind(b"")) == CODE
    assert stgen.code_from_json(kind(stgen.code_to_json(CODE).encode())) == CODE


def test_names_and_modules_are_there_after_a_bare_import():
    script = """import stgen
assert {*stgen.__all__} < {*dir(stgen)} and not hasattr(stgen, "absent")
stgen.bits.wt, stgen.extensions.hide
assert [getattr(stgen, name).__name__ for name in stgen.__all__] == stgen.__all__"""
    subprocess.run([sys.executable, "-c", script], check=True)


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize("kind", [bitarray, frozenbitarray])
def test_the_stego_word_is_stored_as_the_cover_was(kind, endian):
    cover, message = kind(WORD, endian), kind(WORD[3:11], "little")
    stego = stgen.embed(CODE, cover, message)
    assert stego == stgen.embed(CODE, WORD, WORD[3:11]) and (cover ^ stego).any()
    extracted = stgen.extract(CODE, bitarray(buffer=stego.tobytes(), endian=endian))
    assert (extracted, extracted.endian) == (message, "big")


@pytest.mark.parametrize("package", [stgen, stgen.extensions])
def test_help_explains_every_option(package):
    for name in package.__all__:
        public = getattr(package, name)
        if not name.endswith("Error"):
            parameters = inspect.signature(public).parameters.values()
            options = [each.name for each in parameters if each.default is not each.empty]
            assert [option for option in options if option not in public.__doc__] == [], name


def test_the_papers_calls_load_no_sender_and_no_adapter():
    script = """import sys
from bitarray import bitarray
from stgen import ListDecoder, StaircaseCode, embed, extract
code = StaircaseCode.from_shape([(4, 2)], b"")
extract(code, embed(code, bitarray(6), bitarray("11")))
print(*sys.modules)"""
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    extensions = {name for name in loaded if name.startswith("stgen.extensions.")}
    assert extensions == {"stgen.extensions.fast", "stgen.extensions.packed"}
    assert not {"subprocess", "multiprocessing"} & set(loaded)


@pytest.mark.parametrize("package", [stgen, stgen.extensions])
def test_the_table_of_names_is_the_public_names(package):
    assert sorted(package._HOMES) == sorted(package.__all__)


@pytest.mark.filterwarnings("ignore::PendingDeprecationWarning")
@pytest.mark.parametrize("kind", [np.array, np.matrix, list, lambda rows: np.array(rows, float)])
def test_a_matrix_of_another_type_gets_a_hint_that_works(kind):
    x = kind([row.tolist() for row in CODE.P])
    with pytest.raises(stgen.ArgumentError, match="bitarray rows") as caught:
        stgen.LinearCode(x)
    hint = str(caught.value).rpartition(" with ")[2]
    assert stgen.LinearCode(eval(hint, {"bitarray": bitarray, "x": x})).P == CODE.P
