"""python -m tools.bench [--quick] [NAME...]"""

import argparse
from importlib import import_module

from tools.bench.rig import machine

PARTS = ("virtual", "footprint", "startup", "latency", "slow", "crowd", "ceiling")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("names", nargs="*", help=f"of {', '.join(PARTS)}; the default is all")
    parser.add_argument("--quick", action="store_true", help="a tenth of the samples and the time")
    given = parser.parse_args()
    if unknown := set(given.names) - set(PARTS):
        parser.error(f"no benchmark is called {', '.join(sorted(unknown))}")
    print(machine())
    for name in given.names or PARTS:
        for figure in import_module(f"tools.bench.{name}").measure(0.1 if given.quick else 1.0):
            print(figure, flush=True)


if __name__ == "__main__":
    main()
