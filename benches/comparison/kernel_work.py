"""The instructions that the kernels execute on ptxsim, and the host's time beside them."""

import json
from typing import Any

from .process import BenchmarkError, Setup
from .report import Section, Target, digits, milliseconds, times
from .simulator import Simulator, Tapped, on_gpu

# The warp instructions of an instance at 89bd698.
BEFORE = {
    "trifocal-point-tangent": 282e6,
    "trifocal-focal": 1400e6,
    "triangulation-4-cameras": 60e6,
}
BATCH = 16


def is_near(a: Any, b: Any) -> bool:
    if isinstance(a, dict):
        return all(is_near(a[key], b[key]) for key in a)
    if isinstance(a, list):
        return len(a) == len(b) and all(map(is_near, a, b))
    return bool(abs(a - b) <= 1e-5 * (1 + abs(b)))


def agreeing(found: Tapped, expected: Tapped) -> int:
    """The instances whose solutions are the same, in any order."""
    lists = [
        [json.loads(line)["solutions"] for line in run.output.splitlines()]
        for run in (found, expected)
    ]
    return sum(
        len(ours) == len(theirs) and all(any(is_near(a, b) for a in ours) for b in theirs)
        for ours, theirs in zip(*lists)
    )


def run(setup: Setup) -> Section:
    columns = ["problem", "89bd698", "generic", "generated"]
    columns += ["host, ms", "CPU back end, ms", "host's share", "with the start"]
    section, simulator = Section("simulated", columns), Simulator(setup)
    gains: dict[str, list[float]] = {"generic": [], "generated": []}
    shares = []
    for name, before in list(BEFORE.items())[2 * setup.quick :]:
        cpu = simulator.run(simulator.minimal(name, BATCH, "--backend", "cpu"))
        row = [name, digits(before / 1e6)]
        for kernel, gain in gains.items():
            gpu = simulator.run(simulator.minimal(name, BATCH, *on_gpu(kernel)))
            # The generic kernel takes other steps, so the sieve may drop other paths.
            if (same := agreeing(gpu, cpu)) < BATCH - (kernel == "generic"):
                raise BenchmarkError(f"{name}, {kernel}: {same} of {BATCH} agree with the CPU")
            gain.append(before * BATCH / gpu.instructions)
            row.append(digits(gpu.instructions / BATCH / 1e6))
        if not setup.quick:

            def seconds(count: int, flags: list[str], name: str = name) -> float:
                arguments = simulator.minimal(name, count, *flags)
                return min(simulator.run(arguments).host_seconds for _ in range(2))

            sides = [on_gpu("generated"), ["--backend", "cpu"]]
            first = [seconds(BATCH, flags) for flags in sides]
            host, alone = [(seconds(6 * BATCH, f) - s) / 5 / BATCH for f, s in zip(sides, first)]
            shares.append(host / alone)
            row += [milliseconds(host), milliseconds(alone)]
            row += [f"{host / alone:.0%}", f"{first[0] / first[1]:.0%}"]
        section.rows.append(row + [""] * (len(columns) - len(row)))
    for kernel, least in [("generated", 50), ("generic", 1.5)]:
        work, target = f"warp instructions, {kernel} kernel", f"{least}x fewer than at 89bd698"
        measured = ", ".join(map(times, gains[kernel]))
        section.targets.append(Target(work, target, measured, min(gains[kernel]) >= least))
    if shares:
        work, measured = "the host's time beside a GPU", ", ".join(f"{s:.0%}" for s in shares)
        section.targets.append(
            Target(work, "10% of the CPU back end's", measured, max(shares) <= 0.1)
        )
    return section
