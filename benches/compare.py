"""Times whole processes, taking turns: compare.py SOFTGAUGE FOLDER [PART OF A NAME]…"""

from __future__ import annotations

import json
import os
import platform
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import clouds

SOFTGAUGE, FOLDER, WANTED = sys.argv[1], Path(sys.argv[2]), sys.argv[3:]
MILLION = 1_000_000

PLANS = {
    "thread": 'thread t { points: scan, spec: "M12x1.75-6g" }\ncheck 1: t conforms',
    "diameter": "cylinder c { points: scan }\nreport 1: c.diameter",
    "flatness": "plane p { points: scan }\nreport 1: flatness(p)",
    "cylindricity": "cylinder c { points: scan }\nreport 1: cylindricity(c)",
    "contact datum": "plane p { points: scan, at: (0, 0, 0) mm, normal: +z }\ndatum A = p by contact\nreport 1: parallelism(p, A)",
    "size": "cylinder c { points: scan, side: internal }\nreport 1: size(c)",
    "circularity": "cylinder c { points: scan }\nreport 1: circularity(c)",
    "gaussian filter": 'thread t { points: scan, spec: "M12x1.75-6g", filter: gaussian(2.5 mm) }\ncheck 1: t conforms',
    "constrained least squares datum": "plane p { points: scan, at: (0, 0, 0) mm, normal: +z }\ndatum A = p by constrained_l2\nreport 1: parallelism(p, A)",
    "near": "plane p { points: near(scan, 0.5 mm), at: (0, 0, 0) mm, normal: +z }\nreport 1: p.center.z",
}


@dataclass
class Timing:
    seconds: float
    peak_bytes: int
    output: str

    def value(self) -> float:
        return json.loads(self.output)["checks"][0]["value"]

    def peer(self) -> tuple[float, float]:
        """A peer's value, and the seconds that it gives for its own work."""
        value, seconds = self.output.split()
        return float(value), float(seconds)


def once(command: list[str]) -> Timing:
    with (FOLDER / "output").open("w+") as output:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - start
        if status:
            sys.exit(f"{' '.join(command[:6])} ended with status {status}")
        output.seek(0)
        return Timing(seconds, usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024), output.read())


def in_turns(commands: list[list[str]], rounds: int) -> list[Timing]:
    """Each command's median run, after one that fills the file cache."""
    runs = [[once(command) for command in commands] for _ in range(rounds + 1)][1:]
    return [sorted(column, key=lambda run: run.seconds)[rounds // 2] for column in zip(*runs)]


def softgauge(plan: str, cloud: Path) -> list[str]:
    path = FOLDER / f"{plan}.plan"
    path.write_text(f"cloud scan {{ unit: mm }}\n{PLANS[plan]}\n")
    return [SOFTGAUGE, "run", str(path), "--cloud", f"scan={cloud}", "--format", "json"]


def peer(name: str, cloud: Path) -> list[str]:
    return [sys.executable, str(Path(__file__).with_name("peers.py")), name, str(cloud)]


def show(work: str, found: str, goal: str = "", is_met: bool | None = None) -> None:
    print(f"| {work} | {found} | {goal} | {'' if is_met is None else 'met' if is_met else 'MISSED'} |", flush=True)


def ms(seconds: float) -> str:
    return f"{1000 * seconds:,.{0 if seconds > 0.02 else 1}f} ms"


def thread() -> None:
    cloud = clouds.written(FOLDER, clouds.thread, MILLION)
    ours, reading = in_turns([softgauge("thread", cloud), peer("loadtxt", cloud)], 11)
    share, call = ours.seconds / reading.seconds, reading.peer()[1]
    show("Thread of 1,000,000 points, file to verdict", ms(ours.seconds))
    show("against a process that only runs `numpy.loadtxt`", f"{share:.2f} × its {ms(reading.seconds)}", "0.5 ×", share <= 0.5)
    show("against that call alone", f"{ours.seconds / call:.2f} × its {ms(call)}", "0.5 ×", ours.seconds / call <= 0.5)


def script() -> None:
    cloud = clouds.written(FOLDER, clouds.thread, MILLION)
    ours, theirs = in_turns([softgauge("thread", cloud), peer("thread", cloud)], 3)
    for name, script in [("tuned", theirs), ("plain", once(peer("plain thread", cloud)))]:
        apart, gain = abs(ours.value() - script.peer()[0]), script.seconds / ours.seconds
        if apart > 1e-4:
            sys.exit(f"the {name} script's virtual diameter is {script.peer()[0]}, and softgauge's {ours.value()}")
        show(f"against a {name} NumPy and SciPy script", f"{gain:.0f} × faster than its {ms(script.seconds)}; {apart:.0e} mm apart", "50 ×", gain >= 50)


def ten_million() -> None:
    small, large = in_turns([softgauge("thread", clouds.written(FOLDER, clouds.thread, count)) for count in [MILLION, 10 * MILLION]], 5)
    growth, each = large.seconds / small.seconds, large.peak_bytes / (10 * MILLION)
    show("Thread of 10,000,000 points", f"{ms(large.seconds)}, {growth:.1f} × one million", "12 ×", growth <= 12)
    show("its peak memory", f"{each:.0f} bytes a point", "80", each <= 80)


def cylinder() -> None:
    cloud, names = clouds.written(FOLDER, clouds.cylinder, 100_000), ["engeom", "cylfit"]
    ours, *theirs = in_turns([softgauge("diameter", cloud), *(peer(name, cloud) for name in names)], 5)
    show("Cylinder of 100,000 points, file to diameter", f"{ms(ours.seconds)}; {1000 * abs(ours.value() - clouds.BORE):.3f} µm off")
    for name, (diameter, seconds) in zip(names, map(Timing.peer, theirs)):
        gain = seconds / ours.seconds
        show(f"against the fit alone in {name}", f"{gain:.1f} × faster than its {ms(seconds)}; {1000 * abs(diameter - clouds.BORE):.3f} µm off", "10 ×", gain >= 10)


def others() -> None:
    bolt = softgauge("thread", clouds.written(FOLDER, clouds.thread, MILLION))
    flat, round_ = [clouds.plane, clouds.dome], [clouds.cylinder, clouds.barrel]
    for plan, makes in [("flatness", flat), ("cylindricity", round_), ("contact datum", flat), ("near", flat)]:
        for make in makes:
            limit, small, large = in_turns([bolt, *(softgauge(plan, clouds.written(FOLDER, make, count)) for count in [MILLION // 4, MILLION])], 5)
            share, growth = large.seconds / limit.seconds, large.seconds / small.seconds
            found = f"{ms(large.seconds)}, {share:.2f} × the thread; {growth:.1f} × a quarter of the points"
            show(f"{plan.capitalize()}, {make.__name__} of 1,000,000 points", found, "1 ×; about 4 ×", share <= 1 and growth <= 4.8)


def slowest() -> None:
    for plan, make in [("size", clouds.cylinder), ("circularity", clouds.cylinder), ("gaussian filter", clouds.thread), ("constrained least squares datum", clouds.dome)]:
        (run,) = in_turns([softgauge(plan, clouds.written(FOLDER, make, MILLION))], 3)
        show(f"{plan.capitalize()}, {make.__name__} of 1,000,000 points", ms(run.seconds))


def plates() -> None:
    plan, text = "plans/bearing-plate.plan", Path("examples/clouds/plate-good.csv").read_text()
    (FOLDER / "plates").mkdir(exist_ok=True)
    files = [FOLDER / "plates" / f"{number:04}.csv" for number in range(1000)]
    for file in files:
        file.write_text(text)
    (one,), (batch,) = in_turns([[SOFTGAUGE, "run", plan]], 21), in_turns([[SOFTGAUGE, "batch", plan, *map(str, files)]], 3)
    show("The bearing plate", ms(one.seconds), "10 ms", one.seconds <= 0.01)
    show("A batch of 1,000", ms(batch.seconds), "2 s", batch.seconds <= 2)


def processor() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines() if Path("/proc/cpuinfo").exists() else []
    return next((line.split(":")[1].strip() for line in lines if line.startswith("model name")), platform.machine())


print(f"{processor()}, {os.cpu_count()} cores, {platform.system()}, Python {platform.python_version()}\n")
print("| Work | Measured | Goal | |\n|---|---|---|---|")
for part in [thread, script, ten_million, cylinder, others, plates, slowest]:
    if not WANTED or any(word in part.__name__ for word in WANTED):
        part()
