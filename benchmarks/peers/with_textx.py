"""Parse a kw file to a model with textX. An error in it ends the process with status 1."""

import sys
from pathlib import Path

from textx import metamodel_from_file

metamodel_from_file(str(Path(__file__).with_name("kw.tx")), autokwd=True).model_from_file(sys.argv[1])
