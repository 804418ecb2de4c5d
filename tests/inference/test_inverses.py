import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.inference.model.inverses import inverted, inverted_by_levels

EFFECTS = st.integers(1, 2)


@given(st.integers(0, 1000), st.integers(2, 30), st.tuples(EFFECTS, EFFECTS, EFFECTS))
def test_eliminating_the_levels_gives_the_plain_inverse(seed, specimens, effects):
    """Three materials crossed with some specimens, and the series that are their combinations."""
    random, (material, specimen, _) = (
        np.random.default_rng(seed),
        np.indices((3, specimens, 4)).reshape(3, -1),
    )
    factors = list(zip((material, specimen, material * specimens + specimen), effects, strict=True))
    z = np.vstack(
        [
            (codes == np.arange(codes.max() + 1)[:, None]) * random.normal(size=len(codes))
            for codes, count in factors
            for _ in range(count)
        ]
    )
    normal = z @ z.T + np.diag(random.uniform(0.1, 2, len(z)))
    last = [(int(codes.max()) + 1, count) for codes, count in factors[1:]]
    inverse, log_determinant = inverted_by_levels(normal, last)
    assert np.allclose(inverse @ normal, np.eye(len(z)))
    assert log_determinant == pytest.approx(np.linalg.slogdet(normal)[1])


def test_a_matrix_that_rounding_made_indefinite_is_still_inverted():
    inverse, _ = inverted(np.diag([4.0, -1e-18]))
    assert inverse[0, 0] == pytest.approx(0.25)
    assert 0 < inverse[1, 1] < np.inf
