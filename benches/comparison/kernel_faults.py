"""Whether `gpuhc gpu-check` notices one wrong instruction in a kernel."""

import random
import re
import threading
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from .process import BenchmarkError, Setup
from .report import Section, Target
from .simulator import Simulator, Tapped, on_gpu

SWAPS = {"add": "sub", "sub": "add", "mul": "add", "div": "mul", "min": "max", "max": "min"}
SWAPS |= {"and": "or", "or": "and", "shl": "shr", "neg": "abs", "abs": "neg", "sqrt": "rcp"}
SWAPS |= {"setp.lt": "setp.ge", "setp.ge": "setp.lt", "setp.le": "setp.gt", "setp.gt": "setp.le"}
SWAPS |= {"setp.eq": "setp.ne", "setp.ne": "setp.eq"}
INSTRUCTION = re.compile(r"\t([a-z][\w.]*)\s+(%.*);")
REGISTER = re.compile(r"%(?!tid|ctaid)([a-z]+)\d+")
CHECK: list[str | Path] = ["gpu-check", "--instances", "1"]
PATIENCE = 60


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


def witnesses(setup: Setup) -> list[list[str | Path]]:
    """Other work for the same modules: a corruption may lie where the check never comes."""
    commands: list[list[str | Path]] = [["gpu-check", "--instances", "24", "--kernel", "generated"]]
    for n, flags in [(3, []), (7, ["--real"]), (11, []), (15, ["--real"]), (21, ["--real"])]:
        # Roots that nearly meet need f64, and the paths that diverge pause.
        lines = ["(x0 - 1) (x0 - 1.00001) (x0^2 + 2) + (x1 x0 - 2)/1000000", "x0 x1 - 2"]
        lines += [f"x{i} * (x0 + {i}) - x{i - 1} + x{(3 * i) % (i - 1)}/7" for i in range(2, n)]
        text = setup.scratch / f"witness{n}.txt"
        text.write_text("\n".join(lines))
        commands.append(["solve", text, *flags, *on_gpu("generic")])
    return commands


@dataclass(frozen=True)
class Trial:
    """A command, and what it does with sound kernels."""

    arguments: list[str | Path]
    sound: Tapped

    def verdict(self, simulator: Simulator, module: Path, wrong: str) -> str:
        if module.name not in (own.name for own in self.sound.modules):
            return "no effect"
        folder = simulator.folder()
        (folder / module.name).with_suffix(".swap").write_text(wrong)
        with simulator.start(self.arguments, folder) as process:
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
        is_same = (folder / "report").read_text().split()[2] == self.sound.results
        return "no effect" if is_same else "missed"


def run(setup: Setup) -> Section:
    verdicts = ["failed a check", "stopped", "missed", "no effect"]
    section, simulator = Section("corrupted", ["kernels", *verdicts]), Simulator(setup)
    check, *others = [Trial(one, simulator.run(one)) for one in [CHECK, *witnesses(setup)]]
    witnessed = {module.name for other in others for module in other.sound.modules}
    chance, jobs = random.Random(1), []
    for text, module in sorted((module.read_text(), module) for module in check.sound.modules):
        kind = re.findall(r"\.entry (?:track_)?(\w+)", text)[0]
        if module.name not in witnessed:
            raise BenchmarkError(f"no other work uses a module of {kind}")
        jobs += [(kind, module, corrupt(text, chance)) for _ in range(2 if setup.quick else 20)]

    def judge(job: tuple[str, Path, str]) -> str:
        _, module, wrong = job
        verdict = check.verdict(simulator, module, wrong)
        changes = (other.verdict(simulator, module, wrong) != "no effect" for other in others)
        return "missed" if verdict == "no effect" and any(changes) else verdict

    with ThreadPoolExecutor(2) as pool:
        found = list(pool.map(judge, jobs))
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
