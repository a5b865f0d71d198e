import pytest
from hypothesis import HealthCheck, settings

from tests.core.bench import Bench

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture
def bench():
    """An 8-character display. Afterwards, its chip must have had no objection."""
    made = Bench()
    yield made
    assert made.board.objections == []
