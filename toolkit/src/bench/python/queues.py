"""Times UNsim on one of its examples, and writes that example's network and trips as GMNS.

Usage: queues.py EXAMPLE.py. Prints the seconds of a loading and of one with its gradient, the
step and the horizon in minutes, the total time in minutes, and the peak memory in GB.
"""

import csv
import resource
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import jax
from unsim.unsim_diff import simulate_duo, total_travel_time, world_to_jax

CHECKPOINT_EVERY = 19


def write(name: str, header: str, rows: list[list[Any]]) -> None:
    """Writes a table into the current folder."""
    with Path(name).open("w", newline="", encoding="utf-8") as file:
        csv.writer(file).writerows([header.split(), *rows])


def timed(task: Callable[[Any], Any], rates: Any) -> float:
    """The seconds of one run, after compiling."""
    compiled = jax.jit(task).lower(rates).compile()
    start = time.perf_counter()
    jax.block_until_ready(compiled(rates))
    return time.perf_counter() - start


def main(example: Path) -> None:
    """Runs the example's own set-up, up to its simulation."""
    names: dict[str, Any] = {"__file__": str(example)}
    exec(example.read_text(encoding="utf-8").split("W.exec_simulation()")[0], names)  # noqa: S102
    world = names["W"]
    links = [
        [link.start_node.name, link.end_node.name, link.length / link.u / 60, 3600 * link.q_star]
        for link in world.LINKS
    ]
    write("link.csv", "from_node_id to_node_id vdf_fftt capacity", links)
    write("demand.csv", "o_zone_id d_zone_id volume", [list(row) for row in names["_od"]])
    params, config = world_to_jax(world)

    def total(rates: Any) -> Any:
        changed = params._replace(od_demand_rate=rates)
        state = simulate_duo(changed, config, checkpoint_every=CHECKPOINT_EVERY)
        return total_travel_time(state, config)

    rates = params.od_demand_rate
    seconds = timed(total, rates), timed(jax.value_and_grad(total), rates)
    step = float(config.deltat) / 60
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6
    print("result", *seconds, step, step * config.tsize, float(jax.jit(total)(rates)) / 60, peak)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
