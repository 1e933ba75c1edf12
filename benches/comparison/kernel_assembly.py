"""What ptxas makes of the generated kernels."""

import json
import re
import shutil
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from .process import Setup, succeed
from .report import Section, Target, digits
from .simulator import Simulator, on_gpu

ARCHITECTURES = ["sm_75", "sm_90"]


@dataclass(frozen=True)
class Assembled:
    seconds: float
    registers: int
    # The bytes that the spill loads and stores of the code move.
    spills: int


def assemble(module: Path, architecture: str) -> Assembled:
    output = module.with_suffix(f".{architecture}")
    command = [shutil.which("ptxas") or "ptxas", "-v", f"-arch={architecture}", "-o", str(output)]
    run = succeed([*command, module], timeout=1800)
    registers = re.findall(r"Used (\d+) registers", run.errors)[0]
    spills = sum(map(int, re.findall(r"(\d+) bytes spill", run.errors)))
    return Assembled(run.seconds, int(registers), spills)


def workloads(setup: Setup, simulator: Simulator) -> Iterator[tuple[str, list[str | Path]]]:
    for line in simulator.run(["minimal", "--list", "--json"]).output.splitlines():
        name = json.loads(line)["name"]
        yield f"`{name}`", simulator.minimal(name, 1)
        if setup.quick:
            return
    for text in sorted((setup.shared / "families").glob("*.txt")):
        start, table = setup.scratch / text.stem, setup.scratch / f"{text.stem}.csv"
        table.write_text("\n".join(text.with_suffix(".csv").read_text().splitlines()[:2]))
        if not start.exists():
            simulator.run(["solve", text, "--save-start", start, "--backend", "cpu"])
        yield text.name, ["solve", text, "--load-start", start, "--params", table]


def run(setup: Setup) -> Section:
    columns = ["system", "instructions", "f32: s", "registers", "spills"]
    columns += ["f64: s", "registers", "spills"]
    section, simulator, count = Section("assembled", columns), Simulator(setup), 0
    for name, arguments in workloads(setup, simulator):
        modules = simulator.run([*arguments, *on_gpu("generated")]).modules
        texts = {module: module.read_text() for module in modules}
        cells = []
        for entry in ["generated_f32", "generated_f64"]:
            # A path that is tried again may have another kernel. The first is the smallest.
            own = sorted((m for m in modules if entry in texts[m]), key=lambda m: len(texts[m]))
            jobs = [(module, architecture) for module in own for architecture in ARCHITECTURES]
            with ThreadPoolExecutor(2) as pool:
                both = list(pool.map(lambda job: assemble(*job), jobs))[:2]
            count += len(own)
            if entry == "generated_f32":
                step = texts[own[0]].partition("\nSTEP:")[2].partition("bra CARRY")[0]
                cells.append(str(step.count(";")))
            cells.append(", ".join(digits(one.seconds) for one in both))
            cells.append(", ".join(str(one.registers) for one in both))
            cells.append(", ".join(digits(one.spills / 1e3) for one in both))
        section.rows.append([name, *cells])
    work, target = "`ptxas`, sm_75 and sm_90", "assembles every generated kernel"
    section.targets.append(Target(work, target, f"{count} of {count}", True))
    return section
