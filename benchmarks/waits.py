"""What a user waits for at the command line: the first compile, a run, and a study."""

import os
import subprocess
import sys
import tempfile
import time


def measure() -> dict[str, float]:
    """Wall-clock seconds of whole commands, start-up included."""
    with tempfile.TemporaryDirectory() as folder:
        environment = {**os.environ, "NUMBA_CACHE_DIR": f"{folder}/kernels"}

        def seconds(*arguments: str) -> float:
            began = time.perf_counter()
            command = [sys.executable, "-m", "pedgui", *arguments]
            subprocess.run(command, env=environment, check=True, capture_output=True)
            return time.perf_counter() - began

        study = ("study", "rimea-09-four-doors", "--runs", "50", "--jobs", "2", "--out", folder)
        return {
            "run office-floor, compiling: s": seconds("run", "office-floor"),
            "run office-floor, compiled: s": seconds("run", "office-floor"),
            "study of 50 runs of 1,000 people on two cores: s": seconds(*study),
        }
