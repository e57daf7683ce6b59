"""Times a cold kernel to its first result: bare JJava to a sum, and ours to a map.

Run it with the launcher's own Python, after `ftt reproduce`: .ftt/venv/bin/python kernels.py
"""

import statistics
import time

from jupyter_client.manager import start_new_kernel

CELLS = {
    "java": "1 + 1",
    "flowtensor": 'Plots.map(Assignment.of(Datasets.scenario("synthetic-city")).solve())',
}


def first_result(kernel: str) -> float:
    """Seconds from starting the kernel to the end of its first cell."""
    start = time.perf_counter()
    manager, client = start_new_kernel(kernel_name=kernel)
    reply = client.execute_interactive(CELLS[kernel], output_hook=lambda message: None)
    seconds = time.perf_counter() - start
    client.stop_channels()
    manager.shutdown_kernel(now=True)
    if reply["content"]["status"] != "ok":
        raise RuntimeError(reply["content"])
    return seconds


if __name__ == "__main__":
    runs = [[first_result(kernel) for kernel in CELLS] for _ in range(5)]
    columns = {"bare": [r[0] for r in runs], "ours": [r[1] for r in runs]}
    for name, values in {**columns, "ratio": [b / a for a, b in runs]}.items():
        print(f"{name}: {statistics.median(values):.2f} ({min(values):.2f}-{max(values):.2f})")
