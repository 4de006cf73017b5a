import pytest

from tests.drawings import hall
from tests.gui.watching.watcher import Watcher


@pytest.fixture
def watcher(user):
    """A user before a small hall that is ready to run."""
    watcher = Watcher(user.window, user.qtbot)
    watcher.open(*hall(20))
    return watcher
