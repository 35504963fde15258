"""What the benchmarks share: the time and memory of a task, and the machine it ran on."""

import os
import platform
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor, wait
from contextlib import suppress
from typing import TypeVar

import psutil

Result = TypeVar("Result")


def machine() -> str:
    system = f"{platform.system()} {platform.machine()}"
    return f"Python {platform.python_version()}, {system}, {os.cpu_count()} cores"


def cost(task: Callable[[], Result], sample_every: float) -> tuple[Result, float, float]:
    """The task's result, its seconds, and the most megabytes seen in the processes it started."""
    peak, start = 0.0, time.perf_counter()
    with ThreadPoolExecutor(1) as pool:
        running = pool.submit(task)
        while wait([running], sample_every).not_done:
            peak = max(peak, _resident_megabytes())
    return running.result(), time.perf_counter() - start, peak


def _resident_megabytes() -> float:
    total = 0
    for child in psutil.Process().children(recursive=True):
        with suppress(psutil.NoSuchProcess):
            total += child.memory_info().rss
    return total / 1e6
