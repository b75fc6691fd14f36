"""The command line of `./run loadtest`."""

import argparse
import shlex
import sys
from pathlib import Path

from loadtest.burst import burst
from loadtest.estimates import estimates
from loadtest.isolation import isolation
from loadtest.overload import overload
from loadtest.replicas import replicas
from loadtest.sizes import sizes
from loadtest.slow import slow
from loadtest.soak import soak
from loadtest.sweep import sweep

COMMANDS = {
    "sweep": (sweep, "throughput, latency and memory at each concurrency (the default)"),
    "overload": (overload, "100 clients against --memory-limit 512"),
    "burst": (burst, "150 costly requests at once against --memory-limit 256"),
    "slow": (slow, "slow uploads and slow readers against --memory-limit 256"),
    "isolation": (isolation, "the time and memory that confined decoders take"),
    "estimates": (estimates, "each job's estimate of its memory, beside its peak"),
    "soak": (soak, "good and bad files, watching memory and descriptors"),
    "replicas": (replicas, "a rolling restart and a kill behind HAProxy"),
    "sizes": (sizes, "a false claim of size, and ten times the pixels"),
}


def positive(text: str) -> int:
    if int(text) < 1:
        raise ValueError(text)
    return int(text)


def counts(text: str) -> list[int]:
    return sorted({positive(part) for part in text.split(",")})


def make_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(prog="./run loadtest")
    commands = parser.add_subparsers(required=True)
    sub = {name: commands.add_parser(name, help=text) for name, (_, text) in COMMANDS.items()}
    for name, (function, _) in COMMANDS.items():
        sub[name].set_defaults(function=function)
    for name in ("sweep", "overload", "soak", "isolation", "estimates"):
        sub[name].add_argument("--images", type=Path, help="a folder [generated photos]")
    for name, seconds in (("sweep", 10), ("overload", 120), ("soak", 600)):
        sub[name].add_argument("--seconds", type=positive, default=seconds, help=f"[{seconds}]")
    sub["slow"].add_argument("--seconds", type=positive, default=40, help="for each crowd [40]")
    sub["isolation"].add_argument("--pairs", type=positive, default=21, help="of runs [21]")
    for name in ("sweep", "overload", "sizes", "isolation"):
        sub[name].add_argument("--query", default="", help="options, such as effort=fast")
    sub["estimates"].add_argument("--query", action="append", help="may be repeated [nine kinds]")
    sub["sweep"].add_argument("--clients", type=counts, default="1,2,4,16", help="[1,2,4,16]")
    target = sub["sweep"].add_mutually_exclusive_group()
    target.add_argument("--url", help="a running server; TESSERA_API_KEY gives its key")
    target.add_argument("--flags", type=shlex.split, default="", help="as in --flags='--threads 1'")
    return parser


def main(words: list[str]) -> int:
    if not words or words[0] not in (*COMMANDS, "-h", "--help"):
        words = ["sweep", *words]
    arguments = vars(make_parser().parse_args(words))
    return 0 if arguments.pop("function")(**arguments) else 1


sys.exit(main(sys.argv[1:]))
