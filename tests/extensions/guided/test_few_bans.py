from bitarray import bitarray
from hypothesis import given
from hypothesis import strategies as st

from stgen.extensions import GuidedDecoder
from stgen.extensions.guided.few_bans import light_error
from support import codes, coset, shapes, with_word

TALL = codes(shapes(8, 40, 30))


@given(with_word(codes() | TALL), st.integers(1, 20), st.integers(0, 9), st.data())
def test_the_bits_that_it_would_change_can_be_forbidden(case, L, D, data):
    code, c0 = case
    z, forbidden = code.syndrome(c0), bitarray(code.n)
    e = light_error(code, z, forbidden, L, D)
    assert e == GuidedDecoder(L, lookahead=D).decode(code, c0).error
    if e.any():
        forbidden[data.draw(st.lists(st.sampled_from([*e.search(1)]), min_size=1, max_size=2))] = 1
        if other := light_error(code, z, forbidden, L, D):
            assert code.syndrome(other) == z and not (other & forbidden).any()


@given(with_word(codes(st.just([(3, 1), (2, 2), (1, 2)]))), st.integers(0, 10))
def test_a_list_that_holds_everything_finds_the_lightest_allowed_error(case, position):
    code, c0 = case
    forbidden = bitarray(code.n)
    forbidden[position] = 1
    allowed = [(e.count(), e) for e in coset(code, c0) if not e[position]]
    assert (
        light_error(code, code.syndrome(c0), forbidden, 64, 3) == min(allowed, default=[0, None])[1]
    )
