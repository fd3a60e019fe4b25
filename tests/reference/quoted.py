"""Holds the reference values that an example quotes to those that a script here recomputes."""
import pathlib
import re
import sys


def numbers(example, pattern):
    """The groups of each match in a script of examples/validation, as text."""
    root = pathlib.Path(__file__).resolve().parents[2]
    found = re.findall(pattern, (root / "examples/validation" / example).read_text())
    if not found:
        sys.exit(f"{example} has nothing like {pattern}")
    return found


def check(label, text, coarse, fine):
    """Two resolutions must agree with each other, and with the text, to its last digit."""
    unit = 10.0 ** -len(text.partition(".")[2])
    print(f"{label:32} quoted {text:10} computed {fine:.8f} +- {abs(fine - coarse):.0e}")
    if not (abs(fine - coarse) < unit / 2 and abs(fine - float(text)) < unit):
        sys.exit(f"{label} does not agree")
