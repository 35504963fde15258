"""Measures R0 beside plain SymPy, and whole audits: python -m tools.benchmarks.audit"""

import argparse
import compileall
import json
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from functools import partial
from pathlib import Path

import sympy as sp

import epiproof as ep
from epiproof.analysis.reproduction import reproduction_number
from tools.benchmarks.measuring import checkout, cost, machine
from tools.chapters import ROOT

STAGES = (3, 5, 8, 40)
PAPERS = ("edet", "sayari", "zaghdani", "zaghrout", "labzai")
SAMPLE_EVERY = 0.02  # seconds


def staged_progression(stages: int) -> ep.Model:
    """Cases pass through the stages in turn, each with its own rates of contact and progress."""
    force = " + ".join(f"b_{i} I_{i}" for i in range(1, stages + 1))
    inflows = [f"({force}) S", *(f"g_{i} I_{i}" for i in range(1, stages))]
    lines = [f"I_{i}' = {inflow} - (g_{i} + m) I_{i}" for i, inflow in enumerate(inflows, 1)]
    return ep.parse_model("\n".join([f"S' = Lambda - ({force}) S - m S", *lines]))


def plain_sympy(model: ep.Model) -> sp.Expr:
    """The textbook route. Unlike epiproof, it is told what is infected and what is new."""
    S, *infected = model.compartments
    point = dict.fromkeys(infected, sp.S.Zero)
    (point[S],) = sp.solve(model.rates[S].subs(point), S)
    rates = sp.Matrix([model.rates[x] for x in infected])
    new = rates - rates.subs(S, 0)
    F, V = (terms.jacobian(infected).subs(point) for terms in (new, new - rates))
    (r0,) = (value for value in (F * V.inv()).eigenvals() if value != 0)
    return r0


ROUTES = {"epiproof": reproduction_number, "sympy": plain_sympy}


def time_here(route: str, stages: int) -> None:
    """Print the seconds from a parsed model to R0, and R0 at one point, to compare answers by."""
    model = staged_progression(stages)
    start = time.perf_counter()
    r0 = ROUTES[route](model)
    taken = time.perf_counter() - start
    print(taken, r0.xreplace({p: sp.Integer(k) for k, p in enumerate(model.parameters, 2)}))


def time_afresh(route: str, stages: int, limit: float) -> tuple[float, str] | None:
    """The same in a new interpreter, so that no cache is warm; None after ``limit`` seconds."""
    code = f"from tools.benchmarks.audit import time_here; time_here({route!r}, {stages})"
    try:
        done = subprocess.run(
            [sys.executable, "-c", code], cwd=ROOT, check=True, capture_output=True, timeout=limit
        )
    except subprocess.TimeoutExpired:
        return None
    taken, value = done.stdout.decode().split()
    return float(taken), value


def measure_r0(limit: float) -> None:
    print("\n| Stages | epiproof, seconds | Plain SymPy, seconds | Ratio |\n|--:|--:|--:|--:|")
    for stages in STAGES:
        ours, plain = (time_afresh(route, stages, limit) for route in ROUTES)
        if ours and plain and ours[1] != plain[1]:
            raise SystemExit(f"The two routes disagree at {stages} stages.")
        times = (f"{run[0]:.3f}" if run else f"stopped at {limit:g}" for run in (ours, plain))
        ratio = f"{plain[0] / ours[0]:.0f}" if ours and plain else ""
        print(f"| {stages} | {' | '.join(times)} | {ratio} |", flush=True)


def audit_cost(model: str, library: Path) -> tuple[float, float, int]:
    """Seconds from start to exit, the megabytes of all its processes, and the checks decided."""
    command = [sys.executable, "-m", "epiproof", "audit", model, "--json"]
    environment = {**os.environ, "PYTHONPATH": str(library)}
    audit = partial(subprocess.run, command, check=True, capture_output=True, env=environment)
    done, taken, peak = cost(audit, SAMPLE_EVERY)
    return taken, peak, sum(c["status"] != "undecided" for c in json.loads(done.stdout)["checks"])


def measure_audits(models: Sequence[str], libraries: dict[str, Path]) -> None:
    """Each model under each version of the library in turn, so that they meet the same load."""
    columns = [
        f"{label}{what}" for label in libraries for what in ("Seconds", "Peak MB", "Decided")
    ]
    print(f"\n| `epiproof audit` | {' | '.join(columns)} |\n|---|{'--:|' * len(columns)}")
    for library in libraries.values():
        compileall.compile_dir(library, quiet=1)
        audit_cost("sir", library)  # This compiles what it imports.
    rows = []
    for model in models:
        rows.append([audit_cost(model, library) for library in libraries.values()])
        cells = (f"{taken:.1f} | {peak:.0f} | {decided}" for taken, peak, decided in rows[-1])
        print(f"| {Path(model).stem} | {' | '.join(cells)} |", flush=True)
    sums = ([*map(sum, zip(*runs, strict=True))] for runs in zip(*rows, strict=True))
    print(f"| In all | {' | '.join(f'{taken:.1f} | | {decided}' for taken, _, decided in sums)} |")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", nargs="*", help="further model files to audit")
    parser.add_argument("--against", metavar="COMMIT", help="also audit with that commit")
    parser.add_argument("--timeout", type=float, default=40, help="seconds allowed for one R0")
    options = parser.parse_args()
    # Where this is set, each audit would compile SymPy afresh, which no usual install does.
    os.environ.pop("PYTHONDONTWRITEBYTECODE", None)
    print(machine())
    measure_r0(options.timeout)
    with tempfile.TemporaryDirectory() as scratch:
        libraries = {"": ROOT / "lib"}
        if options.against is not None:
            libraries["Baseline: "] = checkout(options.against, Path(scratch) / "against") / "lib"
        for models in filter(None, (PAPERS, options.models)):
            measure_audits(models, libraries)


if __name__ == "__main__":
    main()
