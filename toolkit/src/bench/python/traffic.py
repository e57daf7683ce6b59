"""Runs a traffic tool on the GMNS files in the working directory. Prints one line of results."""

import os
import sys
import time
from typing import Any

import numpy as np
import pandas as pd


def beckmann(links: Any, flow: Any) -> float:
    """The objective of link flows, from the file's own columns."""
    rise = links.VDF_alpha1 / (links.VDF_beta1 + 1) * (flow / links.VDF_cap1) ** links.VDF_beta1
    return float((links.VDF_fftt1 * flow * (1 + rise)).sum())


def aequilibrae() -> list[float]:
    """Bi-conjugate Frank-Wolfe to a gap of 1e-5. Gives the objective and the seconds."""
    from aequilibrae.matrix import AequilibraeMatrix
    from aequilibrae.paths import Graph, TrafficAssignment, TrafficClass

    links, demand = pd.read_csv("link.csv"), pd.read_csv("demand.csv")
    zones = np.sort(pd.read_csv("node.csv").zone_id.dropna().to_numpy(np.int64))
    graph = Graph()
    graph.network = (
        links.rename(columns={"from_node_id": "a_node", "to_node_id": "b_node"})[
            ["link_id", "a_node", "b_node", "capacity"]
        ]
        # It refuses a time of zero.
        .assign(direction=1, time=links.VDF_fftt1.clip(lower=1e-6))
        .assign(alpha=links.VDF_alpha1, beta=links.VDF_beta1)
    )
    graph.prepare_graph(zones)
    graph.set_graph("time")
    graph.set_blocked_centroid_flows(False)
    trips = AequilibraeMatrix()
    trips.create_empty(zones=len(zones), matrix_names=["car"], memory_only=True)
    trips.index[:] = zones
    trips.matrices[:] = 0
    trips.matrices[demand.o_zone_id - 1, demand.d_zone_id - 1, 0] = demand.volume
    trips.computational_view(["car"])
    run = TrafficAssignment()
    run.set_classes([TrafficClass("car", graph, trips)])
    run.set_vdf("BPR")
    run.set_vdf_parameters({"alpha": "alpha", "beta": "beta"})
    run.set_capacity_field("capacity")
    run.set_time_field("time")
    run.set_algorithm("bfw")
    run.set_cores(os.cpu_count())
    run.max_iter, run.rgap_target = 5000, 1e-5
    start = time.perf_counter()
    run.execute()
    seconds = time.perf_counter() - start
    return [beckmann(links, run.results().PCE_tot[links.link_id].to_numpy()), seconds]


def tensormobility() -> list[float]:
    """Frank-Wolfe over generated paths to a gap of 1e-4. Gives the objective and the seconds."""
    from tensormobility.dta.sparse_assignment import SparseNetwork, solve_fw

    links, demand = pd.read_csv("link.csv"), pd.read_csv("demand.csv")
    demand = demand[(demand.o_zone_id != demand.d_zone_id) & (demand.volume > 0)]
    network = SparseNetwork(
        n_node=int(links.to_node_id.max()),
        from_node=links.from_node_id.to_numpy() - 1,
        to_node=links.to_node_id.to_numpy() - 1,
        # Its sparse graph would lose a link of no time.
        t0=links.VDF_fftt1.clip(lower=1e-6).to_numpy(float),
        cap=links.VDF_cap1.to_numpy(float),
        alpha=links.VDF_alpha1.to_numpy(float),
        beta=links.VDF_beta1.to_numpy(float),
        ref_volume=np.zeros(len(links)),
        od_o=demand.o_zone_id.to_numpy() - 1,
        od_d=demand.d_zone_id.to_numpy() - 1,
        demand=demand.volume.to_numpy(float),
    )
    result = solve_fw(network, max_rounds=200, tolerance=1e-4)
    return [beckmann(links, result.link_flow), result.wall_time_seconds]


def path4gmns(rounds: str) -> list[float]:
    """Column generation, then as many updates. Gives the objective, the seconds and its own gap."""
    import path4gmns as pg

    network = pg.read_network()
    pg.read_demand(network)
    start = time.perf_counter()
    gap = pg.find_ue(network, int(rounds), int(rounds))
    seconds = time.perf_counter() - start
    pg.output_link_performance(network)
    links = pd.read_csv("link.csv")
    flow = pd.read_csv("link_performance.csv").set_index("link_id").volume
    return [beckmann(links, flow.reindex(links.link_id, fill_value=0).to_numpy()), seconds, gap]


def dtalite(hours: str) -> list[float]:
    """Simulates vehicles on its own routes. Gives them, the seconds, and those it marks loaded."""
    import DTALite

    links = pd.read_csv("link.csv").sort_values(["from_node_id", "to_node_id"])
    minutes = links.VDF_fftt1.clip(lower=0.01)
    links.assign(
        vdf_fftt=minutes,
        vdf_length_mi=links.length,
        vdf_free_speed_mph=60 * links.length / minutes,
        length=1609.344 * links.length,
        free_speed=96.56 * links.length / minutes,
        link_type=1,
        vdf_alpha=links.VDF_alpha1,
        vdf_beta=links.VDF_beta1,
    ).to_csv("link.csv", index=False)
    settings = {
        "number_of_iterations": 5,
        "number_of_processors": os.cpu_count(),
        "demand_period_starting_hours": 7,
        "demand_period_ending_hours": 7 + int(hours),
        "first_through_node_id": -1,
        "route_output": 1,
    }
    pd.DataFrame([settings]).to_csv("settings.csv", index=False)
    DTALite.assignment()
    # Version 0.8.1 writes no vehicles for its simulator to read, so we draw them from its routes.
    routes = pd.read_csv("route_assignment.csv", index_col=False)
    random = np.random.default_rng(1)
    counts = (routes.volume + random.random(len(routes))).astype(int)
    vehicles = routes.loc[routes.index.repeat(counts)]
    vehicles[["o_zone_id", "d_zone_id", "node_ids", "link_ids"]].assign(
        agent_id=np.arange(1, len(vehicles) + 1),
        departure_time=60 * (7 + int(hours) * random.random(len(vehicles))),
    ).to_csv("vehicle.csv", index=False)
    start = time.perf_counter()
    DTALite.simulation()
    seconds = time.perf_counter() - start
    status = pd.read_csv("trajectory.csv", usecols=["loaded_status"], index_col=False)
    return [len(vehicles), seconds, status.loaded_status.astype(bool).sum()]


def arrays() -> list[float]:
    """The trips in our OMX as openmatrix reads them, and in our .npz as NumPy does."""
    import openmatrix

    with openmatrix.open_file("demand.omx") as file:
        zone = file.mapping("zone")
        matrix = np.array(file[file.list_matrices()[0]])
    return [matrix.sum(), matrix[zone[4], zone[11]], np.load("demand.npz")["values"].sum()]


if __name__ == "__main__":
    print("\nresult", *globals()[sys.argv[1]](*sys.argv[2:]), flush=True)
