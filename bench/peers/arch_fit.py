#!/usr/bin/env python3
"""Compare `tailpath fit` with Python's arch package, in speed and in the optimum reached.

    python bench/peers/arch_fit.py ./tailpath prices.csv [--windows 100] [--shocks t]

The file is a wide CSV with ISO dates first, the market next, and no empty cells.
It needs the arch package (arch-py on conda-forge). Both sides run on one core.
tailpath is timed as a whole process: starting, reading, every GJR and DCC fit, printing.
arch is timed on the GJR fits alone. The exit status is 1 if arch finds a better optimum.
"""

import argparse
import json
import os
import random
import resource
import subprocess
import sys
import time
import warnings

for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS", "GOMAXPROCS"):
    os.environ[variable] = "1"

import arch
import numpy as np
import pandas as pd

MAX_PERSISTENCE = 0.9999
TOLERANCE = 0.01  # of log-likelihood


def fit_tailpath(args, *flags):
    """Return the fitted series by name, and the CPU seconds used."""
    before = resource.getrusage(resource.RUSAGE_CHILDREN)
    command = [args.program, "fit", args.prices, "--json", "--workers", "1", "--shocks", args.shocks, *flags]
    output = subprocess.run(command, check=True, capture_output=True).stdout
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    model = json.loads(output)
    seconds = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return {s["name"]: s for s in [model["market"], *model["assets"]]}, seconds


def fit_arch(percent, shocks):
    """Fit returns in percent from tailpath's start-up variance."""
    model = arch.arch_model(percent, mean="Zero", p=1, o=1, q=1, dist=shocks, rescale=False)
    return model.fit(disp="off", show_warning=False, backcast=np.mean(percent**2))


def lead_over_arch(ours, percent, shocks):
    """Return our log-likelihood less arch's. arch allows a persistence of 1, so its
    estimate is first brought within tailpath's cap."""
    fit = fit_arch(percent, shocks)
    params, loglik = fit.params.to_numpy().copy(), fit.loglikelihood
    persistence = params[1] + params[2] / 2 + params[3]
    if persistence > MAX_PERSISTENCE:
        params[1:4] *= MAX_PERSISTENCE / persistence
        variance = fit.model.volatility.compute_variance(
            params[:4], percent, np.empty_like(percent), np.mean(percent**2), fit.model.volatility.variance_bounds(percent)
        )
        loglik = fit.model.distribution.loglikelihood(params[4:], percent, variance)
    return ours["loglik"] - (loglik + len(percent) * np.log(100))


def percent_returns(prices):
    return {name: 100 * np.diff(np.log(prices[name].to_numpy())) for name in prices}


def compare_speed(args, prices):
    returns, ours, theirs = percent_returns(prices), [], []
    for _ in range(args.repeats):
        ours.append(fit_tailpath(args)[1])
        start = time.process_time()
        for percent in returns.values():
            fit_arch(percent, args.shocks)
        theirs.append(time.process_time() - start)
    ours, theirs = np.median(ours), np.median(theirs)
    print(f"{len(returns)} series, {len(prices) - 1} returns, median CPU time of {args.repeats} runs")
    print(f"tailpath {1000 * ours:.0f} ms, arch {arch.__version__} {1000 * theirs:.0f} ms: {theirs / ours:.1f} times faster")


def compare_optima(args, prices):
    """Return how many of arch's optima are better, on the whole file and on random windows."""
    rng, windows, leads = random.Random(args.seed), [prices], []
    for _ in range(args.windows):
        length = min(len(prices), rng.choice([253, 504, 756, 1260, 2520]))
        first = rng.randrange(len(prices) - length + 1)
        windows.append(prices.iloc[first : first + length])
    for window in windows:
        first, last = window.index[0], window.index[-1]
        ours, _ = fit_tailpath(args, "--from", first, "--as-of", last)
        for name, percent in percent_returns(window.loc[:, (window > 0).all()]).items():
            leads.append(lead_over_arch(ours[name], percent, args.shocks))
            if leads[-1] < -TOLERANCE:
                print(f"arch is better by {-leads[-1]:.3f} on {name}, {first} to {last}")
    leads = np.array(leads)
    worse, better = (leads < -TOLERANCE).sum(), (leads > TOLERANCE).sum()
    print(f"{len(leads)} fits: tailpath's optimum is better in {better}, worse in {worse}, and otherwise within {TOLERANCE}")
    return worse


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("program")
    parser.add_argument("prices")
    parser.add_argument("--shocks", choices=["normal", "t"], default="normal")
    parser.add_argument("--windows", type=int, default=20, help="random windows on which to compare the optima")
    parser.add_argument("--repeats", type=int, default=9, help="timed runs")
    parser.add_argument("--seed", type=int, default=1)
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    prices = pd.read_csv(args.prices, index_col=0)
    compare_speed(args, prices.loc[:, (prices > 0).all()])
    return 1 if compare_optima(args, prices) else 0


if __name__ == "__main__":
    sys.exit(main())
