"""Runs the command line in this process."""

import gc
import sys

from click.testing import CliRunner

from kwls.cli import kwls


def run(*arguments, input=None):
    thresholds, digits = gc.get_threshold(), sys.get_int_max_str_digits()
    try:
        return CliRunner().invoke(kwls, list(map(str, arguments)), input=input, catch_exceptions=False)
    finally:
        gc.set_threshold(*thresholds)
        sys.set_int_max_str_digits(digits)
