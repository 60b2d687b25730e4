#!/usr/bin/env python3
"""Write the reference fits that finance/garch is tested against.

    python bench/peers/arch_reference.py > finance/garch/testdata/arch.json

It simulates a market and an asset from a seed, and fits the market with Python's arch package (arch-py on
conda-forge). arch has no DCC, so that step is SciPy's optimiser with statsmodels' numerical derivatives.
"""

import json

import arch
import numpy as np
from scipy.optimize import minimize
from statsmodels.tools.numdiff import approx_fprime, approx_hess

SEED, DAYS, NU = 1, 2000, 6
OMEGA, ALPHA, GAMMA, BETA = 0.03, 0.05, 0.10, 0.87  # of returns in percent
A, B, RHO = 0.06, 0.88, 0.5


def simulate():
    """Return the market's and the asset's log returns in whole basis points."""
    draws = np.random.default_rng(SEED).standard_t(NU, (DAYS, 2)) * np.sqrt((NU - 2) / NU)
    q = q_bar = np.array([[1, RHO], [RHO, 1]])
    variance, returns = np.full(2, OMEGA / (1 - ALPHA - GAMMA / 2 - BETA)), []
    for market, own in draws:
        rho = q[0, 1] / np.sqrt(q[0, 0] * q[1, 1])
        shocks = np.array([market, rho * market + np.sqrt(1 - rho**2) * own])
        r = np.sqrt(variance) * shocks
        variance = OMEGA + (ALPHA + GAMMA * (r < 0)) * r**2 + BETA * variance
        q = (1 - A - B) * q_bar + A * np.outer(shocks, shocks) + B * q
        returns.append(r)
    return np.rint(100 * np.array(returns)).astype(int).T


def fit_gjr(percent, shocks, cov_type):
    model = arch.arch_model(percent, mean="Zero", p=1, o=1, q=1, dist=shocks, rescale=False)
    return model.fit(disp="off", backcast=np.mean(percent**2), cov_type=cov_type, tol=1e-13)


def estimates(names, values, classic, robust):
    units = {"omega": 1e-4}  # percent squared to fractions
    return [
        {"name": name, **{key: float(f"{x * units.get(name, 1):.7g}") for key, x in zip(("value", "se", "robust_se"), row)}}
        for name, *row in zip(names, values, classic, robust)
    ]


def gjr_case(percent, shocks):
    classic, robust = fit_gjr(percent, shocks, "classic"), fit_gjr(percent, shocks, "robust")
    names = [name.removesuffix("[1]") for name in classic.params.index]
    return {
        "loglik": round(classic.loglikelihood + DAYS * np.log(100), 5),
        "estimates": estimates(names, classic.params, classic.std_err, robust.std_err),
    }


def dcc_case(percents):
    shocks = np.array([fit_gjr(percent, "normal", "classic").std_resid for percent in percents]).T
    q_bar = shocks.T @ shocks / DAYS

    def daily_costs(params):
        (a, b), q, rho = params, q_bar, np.empty(DAYS)
        for day, x in enumerate(shocks):
            rho[day] = q[0, 1] / np.sqrt(q[0, 0] * q[1, 1])
            q = (1 - a - b) * q_bar + a * np.outer(x, x) + b * q
        x, y = shocks.T
        return (np.log(1 - rho**2) + (x * x - 2 * rho * x * y + y * y) / (1 - rho**2)) / 2

    def cost(params):
        return daily_costs(params).sum() if min(params) >= 0 and sum(params) < 1 else np.inf

    best = minimize(cost, [A, B], method="Nelder-Mead", options={"xatol": 1e-8, "fatol": 1e-10}).x
    inverse, scores = np.linalg.inv(approx_hess(best, cost)), approx_fprime(best, daily_costs, centered=True)
    sandwich = inverse @ scores.T @ scores @ inverse
    return {"estimates": estimates("ab", best, np.sqrt(np.diag(inverse)), np.sqrt(np.diag(sandwich)))}


def main():
    market, asset = simulate()
    fields = {
        "source": f"bench/peers/arch_reference.py, arch {arch.__version__}",
        "normal": gjr_case(market / 100, "normal"),
        "t": gjr_case(market / 100, "t"),
        "dcc": dcc_case([market / 100, asset / 100]),
        "market_bp": market.tolist(),
        "asset_bp": asset.tolist(),
    }
    print("{\n" + ",\n".join(f'"{key}": {json.dumps(value, separators=(",", ":"))}' for key, value in fields.items()) + "\n}")


if __name__ == "__main__":
    main()
