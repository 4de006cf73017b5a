import pytest


@pytest.fixture(autouse=True)
def _application(qapp):
    """Text cannot be drawn without one."""
