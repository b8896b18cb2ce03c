"""The records of the releases: one folder for each, named by its version and written by record.py.

names.json    Functions with their arguments, options and defaults; the Python API; commands and flags.
calls.jsonl   One line for each answer: the call, the words that gave this answer in place of §, the result.
tables.json   The tables that the calls name with @.
workbooks/    The workbooks as they were released, with their stored values.
reports/      Workbooks that `relxl report` wrote, one for each analysis, with their stored values.
"""

import json
from functools import cache
from pathlib import Path

FOLDER = Path(__file__).parent
RELEASES = sorted(path.parent.name for path in FOLDER.glob("*/names.json"))


@cache
def load(release, name):
    text = (FOLDER / release / name).read_text(encoding="utf-8")
    return list(map(json.loads, text.splitlines())) if name.endswith(".jsonl") else json.loads(text)
