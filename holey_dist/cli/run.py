"""`holey run`: start or resume a job, and then print its table and how to go on."""

import argparse
import os
import shlex
import signal
import sys
import time
from typing import TYPE_CHECKING

from holey_dist.bounds.knowledge import STATUSES
from holey_dist.cli.paths import add_known
from holey_dist.cli.values import add_aims
from holey_dist.errors import say
from holey_dist.locations import without_secrets
from holey_dist.pieces.shard import Shard
from holey_dist.quantities import disk, duration, workers

if TYPE_CHECKING:
    from holey_dist.campaign.run.start import Ending

# After a signal, the table is printed only up to this size, since a larger one would delay the exit. The size is the
# number of facts plus 20 for each piece.
_QUICK_TABLE = 3000


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "job", metavar="JOB", help="a job file, a Ray cluster file, or the name of a built-in job, such as paper"
    )
    parser.add_argument(
        "--out", metavar="DIR", help="the run folder, a path or a URI such as s3://... (default: results/runs/NAME)"
    )
    parser.add_argument(
        "--for",
        dest="seconds",
        type=duration,
        metavar="TIME",
        help="stop after this time, such as 90s, 10m or 2h (default: no limit)",
    )
    parser.add_argument("--disk", type=disk, metavar="SIZE", help="keep the run folder within this size, such as 20GiB")
    parser.add_argument("--workers", type=workers, metavar="N", help="use this many cores (default: all)")
    parser.add_argument("--address", metavar="RAY", help="use the Ray cluster at HOST:PORT, or `auto`")
    add_aims(parser)
    add_known(parser)
    parser.add_argument("--only", choices=STATUSES, help="keep to the pieces that have this status at the start")
    parser.add_argument("--shard", type=Shard.parse, metavar="I/N", help="take only part I of N parts of the job")
    parser.epilog = """examples:
  holey run unknown_pieces --for 2m          search for two minutes; the same line goes on from there
  holey run job.yaml --known results         skip what the published facts settle
  holey run job.yaml --aim bound             give all the time to raising the bounds
  holey run job.yaml --only unknown          give all the time to the pieces that are open
  holey run job.yaml --shard 2/8             take the second of eight parts of the job
  holey run job.yaml --out s3://bucket/job   keep the run folder on object storage

Ctrl-C saves the work and stops."""


def execute(args: argparse.Namespace) -> int:
    # `--for` counts from the start of the process. The process has not waited for anything yet, so its CPU time tells
    # how long ago it started.
    began = time.monotonic() - min(time.thread_time(), 2)
    from holey_dist.campaign.run.signals import Interrupted
    from holey_dist.campaign.run.start import run

    try:
        ending = run(
            args.job,
            out=args.out,
            seconds=args.seconds,
            workers=args.workers,
            address=args.address,
            known=args.known,
            began=began,
            disk=args.disk,
            without=args.without,
            only=args.only,
            aims=args.aims,
            shard=args.shard,
        )
    except Interrupted as stop:
        say(f"stopped by {signal.Signals(stop.number).name} before the search began")
        return 128 + stop.number
    if ending.signal:
        try:
            _report(ending, args)
        except OSError:  # the terminal has gone; do not fail again when the streams are flushed
            for stream in (sys.stdout, sys.stderr):
                os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        return 128 + ending.signal
    _report(ending, args)
    ending.check()
    return 0


def _report(ending: "Ending", args: argparse.Namespace) -> None:
    from holey_dist.bounds.findings.table import GOALS
    from holey_dist.campaign.run.totals import answers_in_total, is_large_job
    from holey_dist.cli.status import answers
    from holey_dist.report.entries import entries
    from holey_dist.report.table import render

    config = ending.config
    facts = [fact for knowledge in ending.knowledge_of.values() for fact in knowledge.facts]
    if config.targets and (not ending.signal or len(facts) + 20 * len(config.pieces) <= _QUICK_TABLE):
        missing = f"These totals cover only shard {config.shard} of the job." if config.shard else ""
        rows = entries(facts, (), config.labels, config.targets, missing)
        is_large = is_large_job(config)
        print(render(rows, "totals" if is_large else "table", config.title).rstrip(), end="\n\n")
        # Leave out questions such as "plane", which have tables of their own in the report above.
        if questions := [one for one in config.questions if not (one.kind in GOALS and one.kind.beyond)]:
            table_of = answers_in_total if is_large else answers
            print(table_of(ending.knowledge_of, questions), end="\n\n")
    if ending.signal:
        print(f"The search was interrupted by {signal.Signals(ending.signal).name}.")
    print(f"The run is saved in {ending.folder}")
    folder = shlex.quote(without_secrets(args.out) if args.out and "://" in args.out else ending.folder)
    if args.out and without_secrets(args.out) != args.out:
        print("Its credentials are left out below: put them back, or give them in the environment.")
    if ending.finished:
        whole = f"Shard {config.shard} of the job" if config.shard else "The job"
        done = f"Nothing is left to do for its {args.only} pieces" if args.only else f"{whole} is finished"
        if config.aims:
            done = f"Nothing is left to do for these aims: {', '.join(sorted(config.aims))}"
        print(f"{done}. For the full page:  holey report {folder} --output report.html", flush=True)
        return
    words = ["holey", "run", args.job]
    options = {
        "--out": args.out,
        "--disk": f"{args.disk >> 20}MiB" if args.disk else None,
        "--workers": args.workers,
        "--address": args.address,
        "--only": args.only,
        "--shard": args.shard,
    }
    for option, value in options.items():
        if value:
            words += [option, without_secrets(str(value))]
    for aim in args.aims:
        words += ["--aim", aim]
    print(f"To go on, run it again:  {shlex.join(words)} --for 1h")
    print(f"To see what is open:     holey status {folder}", flush=True)
