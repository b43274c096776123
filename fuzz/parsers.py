"""Fuzz one family of minlat's parsers with atheris (Linux): python fuzz/parsers.py TARGET SECONDS

The corpus grows in FOLDER/TARGET. A run carries on after a finding, and keeps the first input of each kind, with its
traceback, in FOLDER/TARGET-findings. The exit status is 1 if that folder holds anything.
"""

import argparse
import hashlib
import signal
import subprocess
import sys
import tempfile
import time
import traceback
from pathlib import Path
from random import Random

import atheris
from mutations import mutated

TARGETS = (
    "tsplib",
    "days",
    "vroom",
    "tables",
    "fleets",
    "rounds",
    "addresses",
    "layouts",
    "replans",
    "json",
    "maps",
    "binary",
    "answers",
    "experiments",
    "requests",
    "desk",
)
HANG_SECONDS = 3  # of processor time, for an input of a few kilobytes


class Hang(BaseException):
    pass


def fuzz(target: str, seconds: int, corpus: Path, findings: Path) -> None:
    with atheris.instrument_imports(include=["minlat"]):
        import targets

        import minlat.io.tables.workbooks.book  # minlat imports these late
        import minlat.io.tables.workbooks.xls
        import minlat.io.vroom.problem  # noqa: F401

    def hang(*_: object) -> None:
        raise Hang

    def attempt(data: bytes) -> None:
        signal.setitimer(signal.ITIMER_VIRTUAL, HANG_SECONDS)
        try:
            targets.attempt(target, data, scratch)
        except KeyboardInterrupt:
            raise
        except BaseException as error:  # a panic in Rust is not an Exception
            record(error, data, findings)
        finally:
            signal.setitimer(signal.ITIMER_VIRTUAL, 0)

    for number, seed in enumerate(targets.seeds(target)):
        (corpus / f"seed-{number}").write_bytes(seed)
    scratch = Path.cwd()
    signal.signal(signal.SIGVTALRM, hang)
    flags = [f"-max_total_time={seconds}", "-max_len=12000", "-timeout=30", "-rss_limit_mb=2000"]
    flags += [f"-artifact_prefix={findings}/", "-verbosity=0", "-print_final_stats=1"]
    atheris.Setup([sys.argv[0], str(corpus), *flags], attempt, custom_mutator=mutate)
    atheris.Fuzz()


def mutate(data: bytes, longest: int, seed: int) -> bytes:
    if seed % 3:
        return (data[:1] + mutated(data[1:], Random(seed)))[:longest]
    return atheris.Mutate(data, longest)


def record(error: BaseException, data: bytes, findings: Path) -> None:
    ours = [frame for frame in traceback.extract_tb(error.__traceback__) if "minlat" in Path(frame.filename).parts]
    place = f"{ours[-1].filename}:{ours[-1].lineno}" if ours else str(error).partition(": ")[0]
    path = findings / f"{type(error).__name__}-{hashlib.sha256(place.encode()).hexdigest()[:8]}"
    if not path.exists():
        path.write_bytes(data)
        path.with_suffix(".txt").write_text("".join(traceback.format_exception(error)), errors="backslashreplace")


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter)
    parser.add_argument("target", choices=TARGETS)
    parser.add_argument("seconds", type=int)
    parser.add_argument("--folder", type=Path, default=Path(tempfile.gettempdir(), "fuzz"))
    parser.add_argument("--child", action="store_true", help=argparse.SUPPRESS)
    arguments = parser.parse_args()
    target, folder = arguments.target, arguments.folder.resolve()
    corpus, findings = folder / target, folder / f"{target}-findings"
    for path in (corpus, findings):
        path.mkdir(parents=True, exist_ok=True)
    if arguments.child:
        fuzz(target, arguments.seconds, corpus, findings)
    # libFuzzer saves the input and ends the process on an abort or a lack of memory, so another takes over.
    deadline = time.monotonic() + arguments.seconds
    while (left := round(deadline - time.monotonic())) > 0:
        with tempfile.TemporaryDirectory() as scratch:
            command = [sys.executable, Path(__file__).resolve(), target, str(left), "--folder", folder, "--child"]
            if subprocess.call(command, cwd=scratch) and not any(findings.iterdir()):
                sys.exit("The fuzzer itself failed: see above.")
    found = sorted(path for path in findings.iterdir() if not path.suffix)
    print(f"{target}: {len(found)} findings", *found, sep="\n")
    return int(bool(found))


if __name__ == "__main__":
    sys.exit(main())
