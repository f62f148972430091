import pytest

from holey_dist.engines.table import warm_up


@pytest.fixture(scope="package", autouse=True)
def _compiled():
    """The hosts read this machine's numba cache, so that none has to compile."""
    warm_up()
