"""Raised above a hint, `unused-declaration` counts the uses in all the files that are checked."""

import json

FILES = {
    "kwls.toml": '[severity]\nunused-declaration = "error"\n',
    "a.kw": "EXTERN GO\nEXTERN STAY\n",
    "b.kw": 'IMPORT "a.kw"\nGO\n',
}


def test_a_use_in_a_later_file_counts(kwls):
    result = kwls("check", "--format=json", files=FILES)
    found = [(each["path"], each["line"], each["code"]) for each in json.loads(result.stdout)["diagnostics"]]
    assert (result.exit_code, found) == (1, [("a.kw", 2, "unused-declaration")])
