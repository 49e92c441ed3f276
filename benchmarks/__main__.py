"""Runs the named benchmarks, or lists them."""

import importlib
import pkgutil
import sys
from pathlib import Path

_NOT_BENCHMARKS = {
    "__main__",
    "equal_error",
    "peers",
    "report",
    "sample_files",
    "starts",
    "timed_console",
}


def main() -> None:
    modules = pkgutil.iter_modules([str(Path(__file__).parent)])
    known = sorted({module.name for module in modules} - _NOT_BENCHMARKS)
    names = known if sys.argv[1:] == ["all"] else sys.argv[1:]
    if not names or not set(names) <= set(known):
        sys.exit(f"usage: python -m benchmarks all | NAME...   NAME is one of: {', '.join(known)}")
    for name in names:
        print(f"\n# {name}", flush=True)
        importlib.import_module(f"benchmarks.{name}").main()


if __name__ == "__main__":
    main()
