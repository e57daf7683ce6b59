"""Times xlogit or Biogeme on the files in the working directory. Prints seconds and the fit."""

import sys
import time
from collections.abc import Callable

import numpy as np
import pandas as pd

Fit = Callable[[], float]


def swissmetro() -> pd.DataFrame:
    """The survey, with times and costs in hundreds."""
    data = pd.read_csv("swissmetro.csv")
    for mode in ("TRAIN", "SM", "CAR"):
        data[f"{mode}_TT"] /= 100
        data[f"{mode}_CO"] *= ((data["GA"] == 0) | (mode == "CAR")) / 100
    return data


def nested() -> Fit:
    """Biogeme's nested logit."""
    from biogeme import models
    from biogeme.biogeme import BIOGEME
    from biogeme.database import Database
    from biogeme.expressions import Beta, Variable
    from biogeme.nests import NestsForNestedLogit, OneNestForNestedLogit

    database = Database("swissmetro", swissmetro())
    train, car, minutes, cost = (Beta(n, 0, None, None, 0) for n in ("train", "car", "t", "c"))
    modes = {1: ("TRAIN", train), 2: ("SM", 0), 3: ("CAR", car)}
    utility = {
        j: own + minutes * Variable(f"{m}_TT") + cost * Variable(f"{m}_CO")
        for j, (m, own) in modes.items()
    }
    available = {j: Variable(f"{m}_AV") for j, (m, _) in modes.items()}
    nest = OneNestForNestedLogit(Beta("mu", 1, 1, 10, 0), [1, 3], "existing")
    nests = NestsForNestedLogit(list(modes), (nest,))
    chosen = models.lognested(utility, available, nests, Variable("CHOICE"))
    quiet = {"generate_html": False, "generate_yaml": False, "save_iterations": False}
    return lambda: float(BIOGEME(database, chosen, **quiet).estimate().final_log_likelihood)


def mixed() -> Fit:
    """xlogit's mixed logit, with 1,000 Halton draws."""
    from xlogit import MixedLogit

    data = swissmetro()
    count = len(data)
    modes = np.tile([1, 2, 3], count)
    minutes, cost, available = (
        data[[f"{mode}_{kind}" for mode in ("TRAIN", "SM", "CAR")]].to_numpy().ravel()
        for kind in ("TT", "CO", "AV")
    )

    def fit() -> float:
        model = MixedLogit()
        model.fit(
            X=np.column_stack([modes == 1, modes == 3, minutes, cost]),
            y=modes == np.repeat(data["CHOICE"].to_numpy(), 3),
            varnames=["train", "car", "time", "cost"],
            alts=modes,
            ids=np.repeat(np.arange(count), 3),
            avail=available,
            randvars={"time": "n"},
            n_draws=1000,
            optim_method="L-BFGS-B",
            verbose=0,
        )
        return float(model.loglikelihood)

    return fit


def large() -> Fit:
    """xlogit's multinomial logit, without standard errors."""
    from xlogit import MultinomialLogit

    x, chosen = np.load("x.npy"), np.load("y.npy")
    width = len(x) // len(chosen)
    modes = np.tile(np.arange(width), len(chosen))

    def fit() -> float:
        model = MultinomialLogit()
        model.fit(
            X=x,
            y=modes == np.repeat(chosen, width),
            varnames=[f"b{k}" for k in range(x.shape[1])],
            alts=modes,
            ids=np.repeat(np.arange(len(chosen)), width),
            skip_std_errs=True,
            verbose=0,
        )
        return float(model.loglikelihood)

    return fit


if __name__ == "__main__":
    task = {"nested": nested, "mixed": mixed, "large": large}[sys.argv[1]]()
    runs = []
    for _ in range(2):
        start = time.perf_counter()
        value = task()
        runs.append(time.perf_counter() - start)
    print("result", min(runs), value)
