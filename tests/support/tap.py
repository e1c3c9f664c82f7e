"""Runs test functions and reports them in TAP, as the GLib tests do."""

import shutil
import subprocess
import sys
import time
import traceback
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import NoReturn, TypeVar

Subject = TypeVar("Subject")


class Skip(Exception):
    """This machine cannot run the test."""


def need(command: str) -> str:
    if not shutil.which(command):
        raise Skip(f"{command} is missing")
    return command


def output_of(*command: str | Path, env: dict[str, str] | None = None) -> str:
    """Both streams of a command that must succeed."""
    done = subprocess.run(
        command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8", env=env
    )
    assert done.returncode == 0, f"{command} ended with {done.returncode}:\n{done.stdout}"
    return done.stdout


def run(
    tests: Sequence[Callable[[Subject], None]], subject: Subject, chained: bool = False
) -> NoReturn:
    """Chained tests build on one another, so the first failure ends them."""
    status = 0
    print(f"1..{len(tests)}")
    for number, test in enumerate(tests, 1):
        start = time.monotonic()
        try:
            test(subject)
            print(f"ok {number} {test.__name__}\n# {time.monotonic() - start:.1f} s", flush=True)
        except Skip as reason:
            print(f"ok {number} {test.__name__} # SKIP {reason}", flush=True)
        except Exception:
            traceback.print_exc()
            print(f"not ok {number} {test.__name__}", flush=True)
            status = 1
            if chained:
                break
    sys.exit(status)
