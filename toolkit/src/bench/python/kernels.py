"""Times a cold kernel to its first result: bare JJava to a sum, and ours to a map.

Run it with the launcher's own Python, after `ftt reproduce`: .ftt/venv/bin/python kernels.py
With --memory it gives the memory of four lessons' kernels, on Linux.
"""

import json
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import Any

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


def memory() -> None:
    """Runs four lessons, leaves their kernels idle for a while, and prints their resident MB."""
    lessons = Path(__file__).resolve().parents[4] / "notebooks"
    managers: list[Any] = []
    with tempfile.TemporaryDirectory() as folder:
        for number in ("00", "01", "03", "06"):
            manager, client = start_new_kernel(kernel_name="flowtensor", cwd=folder)
            managers.append(manager)
            lesson = json.loads(next(lessons.glob(f"{number}-*.ipynb")).read_bytes())
            for cell in lesson["cells"]:
                if cell["cell_type"] == "code":
                    code = "".join(cell["source"])
                    reply = client.execute_interactive(code, output_hook=lambda message: None)
                    if reply["content"]["status"] != "ok":
                        raise RuntimeError(reply["content"])
            client.stop_channels()
        time.sleep(15)
        for each in managers:
            status = Path(f"/proc/{each.provisioner.pid}/status").read_text()
            print(int(status.split("VmRSS:")[1].split()[0]) // 1000, "MB")
            each.shutdown_kernel(now=True)


if __name__ == "__main__" and "--memory" in sys.argv:
    memory()
elif __name__ == "__main__":
    runs = [[first_result(kernel) for kernel in CELLS] for _ in range(5)]
    columns = {"bare": [r[0] for r in runs], "ours": [r[1] for r in runs]}
    for name, values in {**columns, "ratio": [b / a for a, b in runs]}.items():
        print(f"{name}: {statistics.median(values):.2f} ({min(values):.2f}-{max(values):.2f})")
