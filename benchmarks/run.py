"""Run tsedu and its peers side by side, on one thread: python benchmarks/run.py [PART ...]."""

import argparse
import os
import warnings
from importlib import import_module

PARTS = {
    "import": ("import_time", "main"),
    "fits": ("fits", "main"),
    "regression": ("regression", "main"),
    "maxima": ("m3", "maxima"),
    "automatic": ("m3", "automatic"),
    "intervals": ("intervals", "main"),
    "elsewhere": ("intervals", "elsewhere"),
    "ets": ("ets", "main"),
    "scaling": ("scaling", "main"),
    "stl": ("stl", "main"),
    "outliers": ("outliers", "main"),
    "coverage": ("coverage_study", "main"),
    "reading": ("reading", "main"),
    "widgets": ("widgets", "main"),
    "grading": ("grading", "main"),
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", help=f"any of {', '.join(PARTS)}; by default all")
    parts = parser.parse_args().parts or list(PARTS)
    if unknown := set(parts) - set(PARTS):
        parser.error(f"there is no part {unknown.pop()!r}")
    # Before numpy is imported, and inherited by R
    for library in "OPENBLAS", "OMP", "MKL", "NUMBA":
        os.environ[f"{library}_NUM_THREADS"] = "1"
    for part in parts:
        module, function = PARTS[part]
        print(f"\n== {part}", flush=True)
        run = getattr(import_module(module), function)
        with warnings.catch_warnings(action="ignore"):
            run()


if __name__ == "__main__":
    main()
