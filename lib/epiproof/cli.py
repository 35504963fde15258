"""The ``epiproof`` command."""

import argparse
import atexit
import gc
import io
import json
import os
import shutil
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from importlib.metadata import version
from pathlib import Path

from epiproof.auditor.worker import Worker, warming_up
from epiproof.errors import EpiproofError

LONG_STEP = 2  # seconds before a step is announced
CHAPTER, WITH_CHAPTER = 20, 52  # seconds for the chapter, and for the whole command
ONE_PROOF = 60  # seconds: a safety net, far above what the limit on work allows
EXAMPLE = """\
a model file holds the equations as printed, in plain text, Unicode or LaTeX:

  dS/dt = Lambda - beta S I - mu S
  dI/dt = beta S I - (gamma + mu) I
  beta = 0.0005

exit status: 0 when a report was made, whatever it says; 2 for bad input"""


def main(arguments: Sequence[str] | None = None) -> int:
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # A console may lack Greek letters.
    atexit.register(gc.freeze)  # On the way out, Python need not sweep up all of SymPy.
    options = _parser().parse_args(arguments)
    status = 0
    try:
        if options.command == "verify":
            status = _verify(options.files)
        elif options.command == "show":
            _show(options.model)
        else:
            with warming_up("epiproof.auditor.auditing"):
                _audit(options)
        sys.stdout.flush()
    except EpiproofError as error:
        print(f"epiproof: {error}", file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        print("epiproof: interrupted.", file=sys.stderr)
        return 130
    except OSError as error:
        # Python would try the dead stream again on the way out.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if not isinstance(error, BrokenPipeError):
            print(f"epiproof: cannot print the report: {error.strerror}.", file=sys.stderr)
            return 1
    except Exception as error:
        print(f"epiproof: internal error, which is our fault: {error!r}", file=sys.stderr)
        return 1
    return status


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="epiproof", description="Exact checks of compartmental epidemic models."
    )
    parser.add_argument("--version", action="version", version=f"epiproof {version('epiproof')}")
    commands = parser.add_subparsers(dest="command", required=True)
    audit = commands.add_parser(
        "audit",
        help="derive R0 and the equilibria, and try the standard theorems",
        description="Derive R0 and the equilibria of a model, and prove or refute eight\n"
        "standard statements about it for all parameter values.",
        epilog=EXAMPLE,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    add = audit.add_argument
    add("model", metavar="MODEL", help="a file, or the name of a bundled model such as sir")
    add("--json", action="store_true", help="print the report as JSON")
    add(
        "--set",
        action="append",
        default=[],
        type=_assignment,
        metavar="NAME=VALUE",
        help="give a parameter a value; may be repeated",
    )
    add("--infected", metavar="E,I", help="the infected compartments (default: inferred)")
    add(
        "--assume-bounds",
        action="store_true",
        help="assume p < 1 for each share 1 - p that the file leaves unbounded",
    )
    add("--proofs", type=Path, metavar="DIR", help="write a proof file for each check decided")
    add("--out", type=Path, metavar="FILE", help="also write a runnable MyST chapter")
    add("--force", action="store_true", help="let --out and --proofs replace existing files")
    add(
        "--budget",
        type=float,
        metavar="SECONDS",
        help="a time limit for each check (default: the whole audit ends within a minute)",
    )
    show = commands.add_parser(
        "show",
        help="print a model as it was read",
        description="Print a model as it was read, in the notation, to check, save or edit.",
        epilog="warnings go to standard error; exit status: 0, or 2 for bad input",
    )
    show.add_argument("model", metavar="MODEL", help="a file, or the name of a bundled model")
    verify = commands.add_parser(
        "verify",
        help="check proof files",
        description="Print the model and the statement in each file, and check its proof exactly.",
        epilog="exit status: 0 if all check, 1 if a proof fails, 2 if a file cannot be read",
    )
    verify.add_argument("files", nargs="+", type=Path, metavar="FILE", help="a proof file (JSON)")
    return parser


def _show(source: str) -> None:
    from epiproof.notation.reading import load_model
    from epiproof.notation.writing import model_text

    model = load_model(source)
    print(model_text(model))
    for warning in model.warnings:
        print(f"Warning: {warning}", file=sys.stderr)


def _verify(paths: Sequence[Path]) -> int:
    from epiproof.claims.proof_files import ProofFileError, read_proof_file, verify_file
    from epiproof.display.verification import report_on

    status = 0
    # The checker counts its work, but one exact division can fill the memory before it is counted.
    with Worker(None) as worker:
        for path in paths:
            try:
                file = read_proof_file(path)
            except ProofFileError as error:
                print(f"epiproof: cannot read {path}. {error}", file=sys.stderr)
                status = 2
                continue
            try:
                outcome = worker.run(ONE_PROOF, verify_file, file)
            except EpiproofError as error:
                outcome, status = error, max(status, 1)
            print(f"{path}\n{report_on(file, outcome)}\n")
    return status


def _assignment(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name.strip() and value.strip()) or "=" in value:
        raise argparse.ArgumentTypeError(f"'{text}' is not NAME=VALUE, such as beta=0.5")
    return name, value


def _audit(options: argparse.Namespace) -> None:
    deadline = time.monotonic() + WITH_CHAPTER
    # Imported late, so that --help is instant and Ctrl-C during the import is caught.
    from epiproof.auditor.auditing import audit
    from epiproof.auditor.reports.chapter import check_destination, write_chapter
    from epiproof.auditor.reports.proof_folder import check_folder, write_proofs
    from epiproof.auditor.reports.terminal import text_report

    if options.out is not None:
        check_destination(options.out, options.force, source=options.model)
    if options.proofs is not None:
        check_folder(options.proofs, options.force, source=options.model)
    with _announcer() as announce:
        report = audit(
            options.model,
            infected=options.infected,
            values=dict(options.set),
            budget=options.budget,
            progress=announce,
            assume_bounds=options.assume_bounds,
        )
        if options.proofs is not None:
            write_proofs(report, options.proofs, options.force)
            print(f"Wrote {len(report.proof_files)} proofs in {options.proofs}.", file=sys.stderr)
        if options.out is not None:
            announce("the chapter")
            seconds = CHAPTER if options.budget else min(CHAPTER, deadline - time.monotonic())
            write_chapter(report, options.out, options.force, seconds)
            print(f"Wrote the chapter {options.out}.", file=sys.stderr)
    if options.json:
        remarks = [f"Warning: {warning}" for warning in report.model.warnings]
        if report.infected and not report.model.infected:
            remarks.append("Note: the infected compartments were inferred.")
        for remark in (*remarks, *(f"Note: {note}" for note in report.notes)):
            print(remark, file=sys.stderr)
        print(json.dumps(report.as_dict(), indent=2))
    else:
        colour = sys.stdout.isatty() and os.name != "nt" and not os.environ.get("NO_COLOR")
        print(text_report(report, min(max(shutil.get_terminal_size().columns, 40), 100), colour))


@contextmanager
def _announcer() -> Iterator[Callable[[str], None]]:
    """A function to call as each step starts. It names only those that run long."""
    timers: list[threading.Timer] = []

    def announce(step: str | None) -> None:
        while timers:
            timers.pop().cancel()
        if step is not None:
            timers.append(threading.Timer(LONG_STEP, sys.stderr.write, [f"Working on {step}...\n"]))
            timers[0].start()

    try:
        yield announce
    finally:
        announce(None)
