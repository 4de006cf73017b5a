import operator
import os
import subprocess
import sys
import time
from functools import partial
from multiprocessing import active_children

import pytest

from pedgui.study.workers import Failure, spread


def test_a_task_that_raises_or_kills_its_process_loses_no_other():
    tasks = [partial(os._exit, 3), partial(int, "x"), *(partial(abs, -n) for n in range(5))]
    results = dict(spread(operator.call, tasks, jobs=2))
    assert "exit code 3" in results[tasks[0]].message
    assert isinstance(results[tasks[1]], Failure)
    assert [results[task] for task in tasks[2:]] == [0, 1, 2, 3, 4]
    assert not active_children()


def test_cancelling_ends_the_processes():
    def cancel():
        assert len(active_children()) == 2
        raise TimeoutError

    with pytest.raises(TimeoutError):
        list(spread(time.sleep, [600, 600], jobs=2, tick=cancel))
    assert not active_children()


def test_a_main_script_without_a_file_or_a_guard_is_not_run_again():
    script = "from pedgui.study.workers import spread\nprint(list(spread(abs, [-2], 1)))"
    done = subprocess.run([sys.executable, "-"], input=script, capture_output=True, text=True)
    assert (done.stdout, done.stderr) == ("[(-2, 2)]\n", "")
