"""Run one command, and turn whatever goes wrong into one line and an exit status."""

import os
import re
import sys
import warnings
from collections.abc import Sequence

from bicliques._core.jobs import BAR_DELAY
from bicliques.cli.options import UsageError
from bicliques.cli.output import say
from bicliques.cli.parser import build_parser

_SECONDS_BEFORE_BAR = 1.0

# The library's messages name Python's arguments, and here they should name the options.
_IN_SHELL_WORDS = (
    (r"\bheader=True", "--header"),
    (r"\bheader=False", "--no-header"),
    (r'\b(format|encoding|sheet|delimiter)="(\w+)"', r"--\1 \2"),
    (r'\b(sheet|delimiter)=("[^"]*")', r"--\1 \2"),
    (r"\bcolumns=\((\d+), (\d+)\)", r"--columns \1 \2"),
    (r"Use read_bipartite$", "Leave out --kind general"),
    (r"^(min|max)_(left|right|overlap)\b", r"--\1-\2"),
)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command with `arguments`, by default the process's, and return its exit status."""
    delay = BAR_DELAY.set(_SECONDS_BEFORE_BAR)
    max_digits = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)  # counts can have more digits than Python prints by default
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say(f"warning: {message}")
            options = build_parser().parse_args(arguments)
            options.run(options)
            sys.stdout.flush()
        return 0
    except BrokenPipeError:
        # Whoever read the output has enough. Python would complain as it flushes the rest.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 0
    except KeyboardInterrupt:
        return 130
    except (OSError, ValueError, TypeError, MemoryError, ImportError, UsageError) as error:
        say(f"error: {_explain(error)}")
        return 2 if isinstance(error, UsageError) else 1
    finally:
        sys.set_int_max_str_digits(max_digits)
        BAR_DELAY.reset(delay)


def _explain(error: Exception) -> str:
    if isinstance(error, OSError) and error.strerror:
        return f"{error.filename}: {error.strerror}" if error.filename else error.strerror
    message = str(error) or "out of memory"
    for pattern, replacement in _IN_SHELL_WORDS:
        message = re.sub(pattern, replacement, message)
    return message
