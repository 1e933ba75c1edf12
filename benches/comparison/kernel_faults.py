"""Whether `gpuhc gpu-check` notices one wrong instruction in a kernel."""

import random
import re
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from .process import BenchmarkError, Setup
from .report import Section, Target
from .simulator import Simulator

SWAPS = {"add": "sub", "sub": "add", "mul": "add", "div": "mul", "min": "max", "max": "min"}
SWAPS |= {"and": "or", "or": "and", "shl": "shr", "neg": "abs", "abs": "neg", "sqrt": "rcp"}
SWAPS |= {"setp.lt": "setp.ge", "setp.ge": "setp.lt", "setp.le": "setp.gt", "setp.gt": "setp.le"}
SWAPS |= {"setp.eq": "setp.ne", "setp.ne": "setp.eq"}
INSTRUCTION = re.compile(r"\t([a-z][\w.]*)\s+(%.*);")
REGISTER = re.compile(r"%(?!tid|ctaid)([a-z]+)\d+")
CHECK: list[str | Path] = ["gpu-check", "--instances", "1"]
PATIENCE = 120


def corrupt(text: str, chance: random.Random) -> str:
    """Changes the operation of one instruction, or one of its operands to a nearby register."""
    lines = text.splitlines()
    while True:
        k = chance.randrange(len(lines))
        if not (parts := INSTRUCTION.fullmatch(lines[k])):
            continue
        name, operands = parts.groups()
        swap = next((old for old in SWAPS if name.startswith(f"{old}.")), None)
        sources = list(REGISTER.finditer(operands))[1:]
        if swap and "wide" not in name and ".lo" not in name and chance.random() < 0.5:
            name = name.replace(swap, SWAPS[swap], 1)
        elif sources:
            old = chance.choice(sources)
            near = REGISTER.finditer("\n".join(lines[max(0, k - 8) : k]))
            others = sorted({other[0] for other in near if other[1] == old[1]} - {old[0]})
            if not others:
                continue
            operands = operands[: old.start()] + chance.choice(others) + operands[old.end() :]
        else:
            continue
        return "\n".join([*lines[:k], f"\t{name} {operands};", *lines[k + 1 :], ""])


def verdict(simulator: Simulator, module: Path, wrong: str, sound: str) -> str:
    folder = simulator.folder()
    (folder / module.name).with_suffix(".swap").write_text(wrong)
    with simulator.start(CHECK, folder) as process:
        alarm = threading.Timer(PATIENCE, process.kill)
        alarm.start()
        try:
            if any(line.startswith("FAILED") for line in process.stdout or []):
                return "failed a check"
            status = process.wait()
        finally:
            alarm.cancel()
            process.kill()
    if status != 0:
        return "stopped"
    return "no effect" if (folder / "report").read_text().split()[2] == sound else "missed"


def run(setup: Setup) -> Section:
    verdicts = ["failed a check", "stopped", "missed", "no effect"]
    section, simulator = Section("corrupted", ["kernels", *verdicts]), Simulator(setup)
    sound, chance, jobs = simulator.run(CHECK), random.Random(1), []
    texts = {module: module.read_text() for module in sound.modules}
    if simulator.run(CHECK).results != sound.results:
        raise BenchmarkError("gpu-check does not repeat")
    for module, text in sorted(texts.items(), key=lambda pair: pair[1]):
        kind = re.findall(r"\.entry (?:track_)?(\w+)", text)[0]
        jobs += [(kind, module, corrupt(text, chance)) for _ in range(2 if setup.quick else 20)]
    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(lambda job: verdict(simulator, job[1], job[2], sound.results), jobs))
    counts = Counter(zip((job[0] for job in jobs), found))
    for kind in sorted({job[0] for job in jobs}):
        section.rows.append([f"`{kind}`", *(str(counts[kind, one]) for one in verdicts)])
    changing = len(found) - found.count("no effect")
    caught = changing - found.count("missed")
    work, target = "`gpu-check`", "catches 90% of corruptions that change a result"
    section.targets.append(
        Target(work, target, f"{caught} of {changing}", caught >= 0.9 * changing)
    )
    return section
