"""Times TensorLy, pyttb or plain NumPy on `tensor.npy`. Prints the error reached, then seconds."""

import contextlib
import io
import re
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np

RANK = 10
SEEDS = range(1, 11)
MOST_SWEEPS = 200
RUNS = 3

Sweeps = Callable[[int, int], list[float]]
Result = tuple[float, list[float]]


def timed(task: Callable[[], Any]) -> list[float]:
    """The seconds of each of a few runs."""
    seconds = []
    for _ in range(RUNS):
        start = time.perf_counter()
        task()
        seconds.append(time.perf_counter() - start)
    return seconds


def to_error(fit: Sweeps, target: float) -> Result:
    """Seconds for each start that reaches the target. A start that does not is charged in full."""
    traces = {seed: fit(seed, MOST_SWEEPS) for seed in SEEDS}
    needed = {
        seed: next((k + 1 for k, error in enumerate(trace) if error <= target), len(trace))
        for seed, trace in traces.items()
    }
    reached = sum(min(trace) <= target for trace in traces.values())
    seconds = timed(lambda: [fit(seed, sweeps) for seed, sweeps in needed.items()])
    return min(map(min, traces.values())), [each / max(1, reached) for each in seconds]


def tensorly_cp(data: Any, kind: str) -> Sweeps:
    """ALS with its line search, or HALS."""
    from tensorly.decomposition import non_negative_parafac_hals, parafac

    def fit(seed: int, sweeps: int) -> list[float]:
        common = dict(init="random", random_state=seed, tol=1e-6, return_errors=True)
        if kind == "ncp":
            return list(non_negative_parafac_hals(data, RANK, sweeps, **common)[1])
        return list(parafac(data, RANK, sweeps, linesearch=True, **common)[1])

    return fit


def pyttb_cp(tensor: Any) -> Sweeps:
    """ALS, which gives its errors only by printing them."""
    import pyttb

    def fit(seed: int, sweeps: int) -> list[float]:
        np.random.seed(seed)
        with contextlib.redirect_stdout(io.StringIO()) as log:
            pyttb.cp_als(tensor, RANK, stoptol=1e-6, maxiters=sweeps)
        return [1 - float(f) for f in re.findall(r"Iter +\d+: f = (\S+)", log.getvalue())]

    return fit


def direct(data: Any, fit: Callable[[], Any], expand: Callable[[Any], Any]) -> Result:
    """A method with nothing random in it."""
    return np.linalg.norm(data - expand(fit())) / np.linalg.norm(data), timed(fit)


def halrtc(data: Any) -> Any:
    """The published recipe, with each shrinkage from the Gram matrix."""
    holes = np.isnan(data)
    common = np.where(holes, 0, data)
    norm, rho = np.linalg.norm(common), 1e-5
    multipliers = np.zeros((data.ndim, *data.shape))
    copies = np.zeros_like(multipliers)
    for _ in range(200):
        rho *= 1.05
        for mode in range(data.ndim):
            moved = np.moveaxis(common - multipliers[mode] / rho, mode, 0)
            matrix = moved.reshape(len(moved), -1)
            squares, vectors = np.linalg.eigh(matrix @ matrix.T)
            kept = np.maximum(0, 1 - 1 / (data.ndim * rho * np.sqrt(np.maximum(squares, 1e-300))))
            shrunk = ((vectors * kept) @ vectors.T) @ matrix
            copies[mode] = np.moveaxis(shrunk.reshape(moved.shape), 0, mode)
        before, common = common, np.where(holes, (copies + multipliers / rho).mean(0), common)
        multipliers += rho * (copies - common)
        if np.linalg.norm(common - before) < 1e-4 * norm:
            break
    return common


def sparse() -> Result:
    """A sweep is the difference between fits of three sweeps and of one."""
    import pyttb

    cells = np.load("cells.npy")
    index = cells[:-1].T.astype(np.int64)
    fit = pyttb_cp(pyttb.sptensor(index, cells[-1][:, None], tuple(index.max(0) + 1)))
    errors: list[float] = []
    one, three = timed(lambda: fit(1, 1)), timed(lambda: errors.extend(fit(1, 3)))
    return errors[-1], [(b - a) / 2 for a, b in zip(one, three, strict=True)]


def with_tensorly(work: str, data: Any, target: float) -> Result:
    """TensorLy's answer to one piece of work."""
    import tensorly
    from tensorly.decomposition import tensor_train, tucker

    if work == "hooi":
        return direct(data, lambda: tucker(data, [RANK] * 3), tensorly.tucker_to_tensor)
    if work == "train":
        return direct(data, lambda: tensor_train(data, [1, RANK, RANK, 1]), tensorly.tt_to_tensor)
    return to_error(tensorly_cp(data, work), target)


def with_pyttb(work: str, data: Any, target: float) -> Result:
    """The same for pyttb."""
    import pyttb

    tensor = pyttb.tensor(data)
    if work == "hooi":
        np.random.seed(1)
        return direct(
            data,
            lambda: pyttb.tucker_als(tensor, RANK, printitn=0)[0],
            lambda model: model.full().data,
        )
    return to_error(pyttb_cp(tensor), target)


def main(tool: str, work: str, target: str = "0") -> None:
    """Prints one line of results."""
    if work == "sparse":
        answer, seconds = sparse()
    else:
        data = np.load("tensor.npy")
        if tool == "NumPy":
            answer, seconds = np.linalg.norm(halrtc(data)), timed(lambda: halrtc(data))
        else:
            run = with_tensorly if tool == "TensorLy" else with_pyttb
            answer, seconds = run(work, data, float(target))
    print("result", answer, *seconds)


if __name__ == "__main__":
    main(*sys.argv[1:])
