"""Measures lcdscope against its speed and memory goals, on simulated captures. Exits 1 if it misses one."""

import argparse
import json
import os
import subprocess
import sys
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from processes import Job, measure

PINS = ["--bus", "6800-4", "--pins", "rs=D0,rw=D1,e=D2,d4=D3,d5=D4,d6=D5,d7=D6"]
PARALLEL = ["-P", "parallel:clk=D2:d0=D3:d1=D4:d2=D5:d3=D6:d4=D0:clock_edge=falling", "-A", "parallel=items"]
I2C = ["-P", "i2c:scl=D0:sda=D1", "-A", "i2c=data-write"]
VERDICTS = {"faulty": "fail", "spiky": "inconclusive"}


@dataclass
class Capture:
    path: str
    strobes: int
    verdict: str


class Bench:
    def __init__(self, build: Path, folder: Path, quick: bool) -> None:
        self.build, self.folder, self.quick = build, folder, quick
        self.missed = 0

    def capture(self, traffic: str, frames: int, ending: str = ".sr") -> Capture:
        frames = frames // 10 if self.quick else frames
        path = f"{self.folder}/{traffic}-{frames}{ending}"
        note = Path(path.rstrip("/") + ".strobes")
        if not note.exists():
            os.makedirs(os.path.dirname(path), exist_ok=True)
            generator = self.build / "tools/benchmark/benchmark_capture"
            note.write_bytes(subprocess.check_output([generator, traffic, str(frames), path]))
        return Capture(path, int(note.read_text()), VERDICTS.get(traffic, "pass"))

    def check(self, title: str, capture: Capture, *options: str) -> Job:
        def did_the_work(_code: int, output: bytes) -> bool:
            results = json.loads(output)["results"]
            return (all(result["verdict"] == capture.verdict for result in results) and
                    sum(result["transactions"] for result in results) >= capture.strobes)

        command = [str(self.build / "lcdscope"), "check", capture.path, *options]
        return Job(title, command, did_the_work, ["--format", "json"])

    def run(self, *jobs: Job) -> None:
        measure(list(jobs), 0.5 if self.quick else 2)
        for job in jobs:
            print(f"  {job.title:<44}{job.wall * 1e3:10.1f} ms{job.cpu * 1e3:10.1f} ms CPU"
                  f"{job.peak_mib:8.1f} MiB{len(job.walls):4}x")

    def goal(self, title: str, value: float, least: float = 0, most: float = float("inf")) -> None:
        met = least <= value <= most
        self.missed += not met
        bound = f"at least {least:g}" if least else f"at most {most:g}"
        print(f"  {'met   ' if met else 'MISSED'} {title}: {value:.2f} ({bound})", flush=True)


def against_decoder(bench: Bench, capture: Capture, decoder: list[str], goal: float,
                    ours: Job | None = None) -> None:
    ours = ours or bench.check("lcdscope check", capture)
    # Its exit code says nothing, and the parallel decoder holds back its last item.
    theirs = Job(f"sigrok-cli -P {decoder[1].split(':')[0]}", ["sigrok-cli", "-i", capture.path, *decoder],
                 lambda _code, output: output.count(b"\n") >= capture.strobes - 1)
    bench.run(ours, theirs)
    bench.goal("times faster", theirs.wall / ours.wall, least=goal)


def under_node(bench: Bench) -> None:
    capture = bench.capture("redraw", 100)
    ours = bench.check("node lcdscope.js check", capture)
    ours.command[:1] = ["node", str(bench.build.parent / "build-web/lcdscope.js")]
    against_decoder(bench, capture, PARALLEL, 10, ours)


def against_baseline(bench: Bench) -> None:
    capture = bench.capture("redraw", 600)
    ours = bench.check("lcdscope check", capture)
    baseline = Job("libdeflate with CRC, one thread",
                   [str(bench.build / "tools/benchmark/benchmark_baseline"), capture.path],
                   lambda code, _output: code == 0)
    bench.run(ours, baseline)
    bench.goal("time over the baseline's", ours.wall / baseline.wall, most=0.55)


def against_reading(bench: Bench, frames: int, ending: str, input_format: str, goal: float = 10) -> None:
    capture = bench.capture("dense", frames, ending)
    ours = bench.check(f"lcdscope check, {os.path.getsize(capture.path) / 1e6:.0f} MB", capture)
    theirs = Job("sigrok-cli -O null", ["sigrok-cli", "-I", input_format, "-i", capture.path, "-O", "null"],
                 lambda code, _output: code == 0)
    bench.run(ours, theirs)
    bench.goal("times faster", theirs.wall / ours.wall, least=goal)


def many_files(bench: Bench, *options: str) -> None:
    folder = bench.capture("boot", 1000, "/")
    whole = bench.check("in one file", bench.capture("boot", 1000), *options)
    one, two = (bench.check(f"a file each, --jobs {n}", folder, "--jobs", n, *options) for n in "12")
    bench.run(whole, one, two)
    bench.goal("time over that of one file", two.wall / whole.wall, most=2.5)
    bench.goal("two jobs, times faster than one", one.wall / two.wall, least=1.7)


def against_clean(bench: Bench, other: Job, goal: float) -> None:
    clean = bench.check("the 10 s capture", bench.capture("redraw", 100))
    bench.run(clean, other)
    bench.goal("times as long", other.wall / clean.wall, most=goal)


def no_display(bench: Bench) -> None:
    job = bench.check("an LED panel", bench.capture("panel", 10))
    job.did_the_work = lambda code, output: code == 2 and b"no character display found" in output
    against_clean(bench, job, 15)


def late_display(bench: Bench) -> None:
    job = bench.check("lcdscope check", bench.capture("late", 10))
    bench.run(job)
    bench.goal("MiB", job.peak_mib, most=64)


def ten_times(bench: Bench, traffic: str, frames: int, *options: str) -> None:
    captures = [bench.capture(traffic, n) for n in (frames, 10 * frames)]
    short, long = (bench.check(f"{capture.strobes:,} strobes", capture, *options) for capture in captures)
    bench.run(short, long)
    bench.goal("times as long", long.wall / short.wall, most=10)
    # Two runs of one file differ by some pages, with the order in which threads get their buffers.
    bench.goal("times the memory", long.peak_mib / short.peak_mib, most=1.1)
    bench.goal("MiB", long.peak_mib, most=64)


def simulated_seconds(bench: Bench) -> None:
    seconds = 1 if bench.quick else 5
    here = Path(__file__).parent
    suite, image = here.parents[1] / "conformance/suite", bench.folder / "firmware.elf"
    bench.folder.mkdir(parents=True, exist_ok=True)
    subprocess.run(["avr-gcc", "-std=c99", "-Os", "-mmcu=atmega328p", f"-I{suite}", f"-I{suite}/example",
                    here / "firmware.c", suite / "example/example_lcd.c", "-o", image], check=True)

    def did_the_work(code: int, output: bytes) -> bool:
        return code == 0 and json.loads(output)["results"][0]["bus_time"]["span"] > seconds - 0.6

    command = [str(bench.build / "lcdscope"), "run", str(image), "--time", f"{seconds}s"]
    ours = Job(f"lcdscope run --time {seconds}s", command, did_the_work, ["--format", "json"])
    bench.run(ours)
    bench.goal("seconds for a simulated one", ours.wall / seconds, most=2)


ROWS: dict[str, tuple[str, Callable[[Bench], None]]] = {
    "10s": ("10 s at 24 MHz, a 20x4 redrawn ten times a second",
            lambda b: against_decoder(b, b.capture("redraw", 100), PARALLEL, 200)),
    "60s": ("the same for 60 s", against_baseline),
    "web": ("the 10 s capture, in WebAssembly", under_node),
    "dense": ("a 4-bit bus with an edge every few samples",
              lambda b: against_decoder(b, b.capture("dense", 10_000), PARALLEL, 100)),
    "dense-i2c": ("a PCF8574 backpack with an edge every few samples",
                  lambda b: against_decoder(b, b.capture("dense-i2c", 500), I2C, 150)),
    "vcd": ("dense VCD", lambda b: against_reading(b, 50_000, ".vcd", "vcd", 15)),
    "csv": ("dense CSV, a row for each sample",
            lambda b: against_reading(b, 15_000, ".csv", "csv:samplerate=100000")),
    "csv-timed": ("dense CSV, a row for each edge",
                  lambda b: against_reading(b, 26_000, ".timed.csv", "csv:column_formats=t,8l")),
    "batch": ("1,000 captures of 100 ms at 24 MHz", many_files),
    "batch-pins": ("the same with --bus and --pins", lambda b: many_files(b, *PINS)),
    "declined": ("1 s at 24 MHz of a bus that is no display's", no_display),
    "spikes": ("the 10 s capture with a spike at every tenth edge",
               lambda b: against_clean(b, b.check("with spikes", b.capture("spiky", 100)), 1.5)),
    "late": ("a display that speaks after ten million other edges", late_display),
    "run": ("an ATmega328P at 16 MHz that redraws without a pause", simulated_seconds),
    "length": ("10 s and 100 s at 24 MHz", lambda b: ten_times(b, "redraw", 100)),
    "length-faulty": ("dense, with violations on every strobe", lambda b: ten_times(b, "faulty", 10_000)),
    "length-html": ("the same with --html", lambda b: ten_times(b, "faulty", 10_000, "--html", os.devnull)),
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="tools/benchmark.sh", description=__doc__)
    parser.add_argument("rows", nargs="*", metavar="ROW", help=f"all, or some of: {' '.join(ROWS)}")
    parser.add_argument("--quick", action="store_true", help="a tenth of each size; start-up weighs more")
    parser.add_argument("--keep", type=Path, metavar="FOLDER", help="keep the captures there, and reuse them")
    parser.add_argument("--build", type=Path, required=True, help=argparse.SUPPRESS)
    args = parser.parse_args()
    for row in set(args.rows) - set(ROWS):
        parser.error(f"there is no row '{row}'; the rows are {' '.join(ROWS)}")
    print(f"{len(os.sched_getaffinity(0))} cores, load {os.getloadavg()[0]:.1f}; medians of whole processes"
          + ("; a tenth of each size" if args.quick else ""))
    with tempfile.TemporaryDirectory() as scratch:
        bench = Bench(args.build, args.keep or Path(scratch), args.quick)
        for row in args.rows or ROWS:
            title, work = ROWS[row]
            print(f"{row}: {title}", flush=True)
            work(bench)
    return 1 if bench.missed else 0


if __name__ == "__main__":
    sys.exit(main())
