import pytest
from hypothesis import HealthCheck, settings

from bicliques._core import variants

settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(params=variants.AVAILABLE)
def variant(request):
    """Run the test once with each instruction set that the CPU has."""
    with variants.forced(request.param):
        yield request.param
