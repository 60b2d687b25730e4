#!/usr/bin/env python3
"""Compare `tailpath plan` with cvxpy and Clarabel. Optional: no test or CI step runs it.

    cvxpy_plan.py speed         CPU time and cost on the convex reference problems
    cvxpy_plan.py random [N]    cost on N hard random problems; --save FILE keeps them as test data

Run it from the repository's root, with Go on the PATH and a Python that has cvxpy and clarabel.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
import time
import warnings
from pathlib import Path

os.environ.setdefault("OMP_NUM_THREADS", "1")
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")

import cvxpy as cp  # noqa: E402
import numpy as np  # noqa: E402

TESTDATA = Path("finance/execution/testdata")


def series(asset, field, n, absent):
    value = asset.get(field, absent)
    values = value if isinstance(value, list) else [value] * n
    return np.array([absent if v is None else v for v in values], dtype=float)


def asset_terms(asset, periods):
    """Return an asset's positions, cost and limits. Variables are scaled to about 1, as Clarabel needs."""
    start, end = asset["start"], asset["end"]
    ideal = series(asset, "ideal", periods - 1, 0)
    scale = max(abs(end - start), np.ptp(ideal) if periods > 1 else 0) or 1
    y = cp.Variable(periods + 1)
    trade, inner = cp.diff(y), y[1:periods]
    size, power = cp.abs(trade), asset.get("power", 2)
    limits = [y[0] == 0, y[periods] == (end - start) / scale]
    distance = inner - (ideal - start) / scale if periods > 1 else 0

    cost = 0
    if "linear" in asset:
        cost += series(asset, "linear", periods, 0) * scale @ size
    if "impact" in asset:
        shape = cp.square(periods * trade) if power == 2 else cp.power(periods * size, power)
        cost += series(asset, "impact", periods, 0) * (scale / periods) ** power @ shape
    if "tracking" in asset and periods > 1:
        cost += series(asset, "tracking", periods - 1, 0) * scale**2 @ cp.square(distance)

    for expression, bound in [
        (size, series(asset, "max_trade", periods, np.inf)),
        (inner, series(asset, "max_position", periods - 1, np.inf) - start),
        (-inner, start - series(asset, "min_position", periods - 1, -np.inf)),
    ]:
        if (finite := np.flatnonzero(np.isfinite(bound))).size:
            limits.append(expression[finite] <= bound[finite] / scale)
    if asset.get("one_way"):
        limits.append(trade == 0 if end == start else np.sign(end - start) * trade >= 0)
    return scale * distance, cost, limits


def solve_with_cvxpy(problem, money):
    """Return the least cost. money is its rough size, which conditions the solver."""
    periods = problem["periods"]
    distances, costs, limits = zip(*(asset_terms(a, periods) for a in problem.get("assets", [problem])))
    cost = sum(costs)
    if "risk" in problem and periods > 1:
        root = np.linalg.cholesky(np.array(problem["risk"]) / money)
        cost += money * cp.sum_squares(root.T @ cp.vstack(distances))
    limits = sum(limits, [])
    for row in problem.get("constraints", []):
        ideals = np.array([series(a, "ideal", periods - 1, 0) for a in problem["assets"]])
        size = sum(abs(w * (a["end"] - a["start"])) for w, a in zip(row["weights"], problem["assets"]))
        level = np.array(row["weights"]) / size @ (cp.vstack(distances) + ideals)
        limits += [level >= row["min"] / size, level <= row["max"] / size]
    stated = cp.Problem(cp.Minimize(cost / money), limits)
    stated.solve(solver=cp.CLARABEL)
    return stated.value * money if stated.status == cp.OPTIMAL else None


def solve_milliseconds(benchmarks, name, runs=50):
    """Return the CPU time of one Solve on one core, with a fiftieth of the benchmark's start-up."""
    command = [benchmarks, "-test.run=^$", f"-test.bench=Reference/^{name}$", "-test.cpu=1", f"-test.benchtime={runs}x"]
    before = sum(os.times()[2:4])
    subprocess.run(command, check=True, capture_output=True, cwd=TESTDATA.parent)
    return 1000 * (sum(os.times()[2:4]) - before) / runs


def solve_with_tailpath(program, problem):
    done = subprocess.run([program, "plan", "--problem", "-", "--json"], input=json.dumps(problem), capture_output=True, text=True)
    if done.returncode:
        sys.exit(done.stderr + json.dumps(problem))
    return json.loads(done.stdout)


def speed(program):
    benchmarks = program + ".test"
    subprocess.run(["go", "test", "-c", "-o", benchmarks, "./finance/execution"], check=True)
    print(f"{'problem':24}{'periods':>8}{'particles':>10}{'cvxpy ms':>10}{'tailpath ms':>13}{'ratio':>7}{'cost, relative':>16}")
    for file in ["plans.json", "long.json", "baskets.json", "neutral-baskets.json"]:
        for name, case in json.loads((TESTDATA / file).read_text()).items():
            problem, times = case["problem"], []
            if "fee" in problem or "lot" in problem:
                continue
            for _ in range(9):
                began = time.process_time()
                cost = solve_with_cvxpy(problem, case["best_cost"])
                times.append(1000 * (time.process_time() - began))
            plan = solve_with_tailpath(program, problem)
            theirs, ours = statistics.median(times), solve_milliseconds(benchmarks, name)
            print(f"{name:24}{problem['periods']:8}{plan['stages'][0]['particles']:10}{theirs:10.1f}{ours:13.1f}"
                  f"{theirs / ours:7.1f}{plan['cost'] / cost - 1:16.1e}")


def rounded(values):
    return [float(f"{v:.4g}") for v in values]


def random_asset(rng, periods, unit):
    """Return an order whose limits lie on or near a hidden path, so that it is feasible, often barely."""
    steps = rng.integers(0, 200, periods) * (rng.random(periods) > 0.1)
    steps[rng.integers(periods)] += 1
    one_way = rng.random() < 0.5
    if not one_way:
        steps *= rng.choice([1, -1], periods, p=[0.8, 0.2])
    path = unit * (rng.integers(-3, 3) * 1000 + rng.choice([1, -1]) * np.concatenate([[0], np.cumsum(steps)]))
    pace, size, power = 100 * unit, 100 * unit * periods, float(rng.choice([1, 1.25, 1.5, 1.6, 2, 3]))
    asset = {"start": float(path[0]), "end": float(path[-1]), "power": power, "one_way": bool(one_way and path[0] != path[-1])}

    def costs(n, typical):
        return rounded(typical * 10 ** rng.uniform(-0.7, 0.7, n)) if rng.random() < 0.5 else rounded([typical])[0]

    if rng.random() < 0.8:
        asset["impact"] = costs(periods, pace**-power)
    asset["linear"] = costs(periods, 10 ** rng.uniform(-2, 1) / pace)
    asset["tracking"] = costs(periods - 1, 10 ** rng.uniform(-2, 3) / size**2)
    asset["ideal"] = asset["end"] if rng.random() < 0.6 else rounded(path[0] + size * np.sin(np.arange(1, periods) * 7 / periods))
    if rng.random() < 0.7:
        room = rng.choice([0, 1, 300]) * rng.integers(0, 2, periods)
        asset["max_trade"] = (unit * (np.abs(steps) + room)).tolist()
    if periods > 1 and rng.random() < 0.4:
        pin = [None] * (periods - 1)
        t = rng.integers(1, periods)
        pin[t - 1] = float(path[t])
        asset["min_position"] = asset["max_position"] = pin
    return asset, size


def random_problem(rng):
    count = int(rng.choice([1, 1, 1, 2, 2, 5, 30]))
    periods = int(rng.choice([1, 2, 3, 7, 26] + [78, 390] * (count < 30)))
    made = [random_asset(rng, periods, 2.0 ** rng.integers(-20, 20)) for _ in range(count)]
    if count == 1:
        return {"periods": periods, **made[0][0]}
    for i, (asset, _) in enumerate(made):
        asset["name"] = f"S{i + 1}"
        del asset["tracking"]
    sigma = 10 ** rng.uniform(-0.5, 1.5) * rng.choice([1, -1], count) / np.array([size for _, size in made])
    rho = rng.choice([0.3, 0.97, 0.999])
    risk = np.outer(sigma, sigma) * (rho + (1 - rho) * np.eye(count))
    return {"periods": periods, "assets": [asset for asset, _ in made], "risk": risk.tolist()}


def random_costs(program, count, save):
    excesses, kept, failed = [], {}, 0
    for seed in range(count):
        problem = random_problem(np.random.default_rng(seed))
        cost = solve_with_tailpath(program, problem)["cost"]
        try:
            least = solve_with_cvxpy(problem, cost or 1)
        except cp.SolverError:
            least = None
        if not least:
            failed += 1
            continue
        excesses.append(cost / least - 1)
        if abs(excesses[-1]) > 1e-6:
            print(f"seed {seed}: tailpath {cost:.10g}, cvxpy {least:.10g}")
        if len(json.dumps(problem)) < 3000:
            kept[f"seed-{seed}"] = {"problem": problem, "best_cost": least}
    print(f"{len(excesses)} problems; cvxpy gave no accurate answer to {failed} more. Cost relative to cvxpy's: "
          f"least {min(excesses):.1e}, median {statistics.median(excesses):.1e}, most {max(excesses):.1e}")
    if save:
        lines = (f"{json.dumps(name)}: {json.dumps(case, separators=(',', ':'))}" for name, case in kept.items())
        Path(save).write_text("{\n" + ",\n".join(lines) + "\n}\n")


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("comparison", choices=["speed", "random"])
    parser.add_argument("count", nargs="?", type=int, default=200)
    parser.add_argument("--save", metavar="FILE")
    args = parser.parse_args()
    warnings.simplefilter("ignore")
    with tempfile.TemporaryDirectory() as folder:
        program = str(Path(folder) / "tailpath")
        subprocess.run(["go", "build", "-o", program, "."], check=True)
        if args.comparison == "speed":
            speed(program)
        else:
            random_costs(program, args.count, args.save)


if __name__ == "__main__":
    main()
