"""Dockerfiles: the verdicts of BuildKit, and finding and renaming stages and variables."""

import csv
import json
from collections import Counter

import pytest

from kwls.analysis.project.workspace import Workspace
from kwls.features.common.symbols_at import occurrence_at
from kwls.features.navigation.definition import definition
from kwls.features.rename.symbols import rename
from kwls.features.rename.trial import Refused
from kwls.features.structure.folding import folds
from kwls.features.structure.symbols import document_symbols
from kwls.grammar.bundled import bundled_grammars
from kwls.text.paths import identity
from tests.corpora import corpus
from tests.features.navigating import assert_marked, plain
from tests.markers import errors, unmark


@pytest.fixture(scope="module")
def workspace():
    return Workspace(grammars=[identity(bundled_grammars()["dockerfile"])])


@pytest.fixture
def path(tmp_path):
    return identity(tmp_path / "Dockerfile")


def cases():
    """Each text, whether it is valid, and the lines of its first wrong instruction if it has one."""
    for case in map(json.loads, corpus("dockerfile/cases.jsonl").read_text("utf-8").splitlines()):
        yield case["text"], case["expect"] == "accept", case["lines"]
    _, *rows = csv.reader(corpus("dockerfile/verdicts.tsv").read_text("utf-8").splitlines(), delimiter="\t")
    for name, verdict, lines in rows:
        text = "FROM scratch\n" * (verdict == "no-from") + corpus(f"dockerfile/{name}").read_text("utf-8")
        yield text, verdict != "reject", [int(line) for line in lines.split(",") if line]


def test_cases_against_buildkit(workspace, tmp_path):
    tally = Counter()
    for number, (text, is_valid, lines) in enumerate(cases()):
        path = identity(tmp_path / f"{number}.Dockerfile")
        path.write_bytes(text.encode())
        workspace.track(path)
        found = [each.range.start.line + 1 for each in errors(workspace, path)]
        assert bool(found) != is_valid, text
        assert not lines or found[0] in lines, text
        tally.update(valid=is_valid, refused=not is_valid, just_one=len(found) == 1)
    assert tally == {"valid": 86, "refused": 97, "just_one": 89}


@pytest.mark.parametrize(
    ("name", "is_claimed"),
    [
        ("Containerfile", True),
        ("Dockerfile.dev", True),
        ("web.dockerfile", True),
        ("Dockerfile.dockerignore", False),
        ("dockerfile.py", False),
    ],
)
def test_file_names(workspace, tmp_path, name, is_claimed):
    assert (workspace.languages.grammar_for(identity(tmp_path / name)) is not None) == is_claimed


def at_cursor(workspace, path, marked):
    text, (position,) = unmark(plain(marked))
    workspace.open(path, text)
    assert not errors(workspace, path)
    return occurrence_at(workspace.document(path), position)


@pytest.mark.parametrize(
    "text",
    [
        "ARG «tag»=1\nFROM a:${‸tag}\n",
        'FROM a AS b\nENV «home»=/h\nFROM b\nRUN cd "$‸home"\n',
        "FROM a\nCMD echo $‸late\nENV «late» 1\n",
        "FROM a AS «Build»\nFROM ‸build\n",
        "FROM a AS b\nFROM b AS «b»\nFROM ‸b\n",
        "FROM a AS «b»\nFROM c\nCOPY --link --from=‸b d e\n",
        "FROM a\nRUN --mount=target=/t,from=‸b x\nFROM c AS «b»\n",
    ],
)
def test_definition(workspace, path, text):
    assert_marked(text, path, [definition(at_cursor(workspace, path, text))])


@pytest.mark.parametrize("text", ["FROM ‸node AS node\n", "FROM ‸b\nFROM a AS b\n", "FROM a\nUSER $‸who\n"])
def test_what_comes_from_an_image_has_no_definition(workspace, path, text):
    assert definition(at_cursor(workspace, path, text)) is None


VARIABLE = """\
ARG «‸V»=1
FROM a:$«V» AS b
ARG «V» v
RUN V=$«V» make "${«V»:-x}" ${#«V»} $VV $v $env:«V» $(( (1 + «V») * $«V» )) V \\
  # $V
  $«V»
ENV W=${X:-$«V»} Y='$V' Z=\\$V "«V»"=2
FROM b
COPY --chown='$«V»' ["$«V»", "V"]
RUN --mount=type=cache,id=$«V»,uid=${«V»} --mount="target=$«V»" x
LABEL V=$«V»
EXPOSE $«V»/udp
CMD ["sh", "-c", "echo $«V»"]
ONBUILD ADD --chown=$«V» $«V» b
"""
STAGE = """\
FROM node AS «‸node»
FROM «NODE»
COPY --from=«node» node b
COPY --from="«node»" a b
COPY --from=node:20 a b
RUN --mount=from=«Node»,target=node --mount="from=«node»" --mount=from=node/x node
FROM node:20
ONBUILD COPY --from=«node» a b
"""


@pytest.mark.parametrize(
    "text",
    [
        VARIABLE,
        STAGE,
        "FROM b\nRUN --mount=from=«‸b» x\nFROM a AS «b»\n",
        "FROM a AS «b»\nFROM «‸b» AS «b»\nFROM «b»\nCOPY --from=«b» c d\n",
    ],
)
def test_rename(workspace, path, text):
    edits = rename(workspace, at_cursor(workspace, path, text), "fresh")[path]
    assert_marked(text, path, [(path, each.range) for each in edits])


@pytest.mark.parametrize(
    ("text", "reason"),
    [
        ("FROM a\nARG ‸V\nRUN sh -c 'echo $V'\n", "what V stands for on line 3"),
        ('FROM a\nARG ‸V\nRUN sh -c "echo \\$V"\n', "what V stands for on line 3"),
        ("FROM a\nARG ‸V\nRUN echo %V%\n", "what V stands for on line 3"),
        ("FROM a\nARG ‸V\nRUN <<E\necho $V\nE", "what V stands for on line 4"),
        ("FROM a\nARG ‸V\nRUN <<E\necho $fresh\nE", "what fresh stands for on line 4"),
        ("FROM a\nARG ‸V\nRUN echo $fresh\n", "capture the fresh on line 3"),
        ("FROM a AS ‸b\nFROM fresh\n", "capture the fresh on line 2"),
        ("FROM a\nARG ‸TARGETOS\n", "built into"),
    ],
)
def test_rename_is_refused(workspace, path, text, reason):
    with pytest.raises(Refused, match=reason):
        rename(workspace, at_cursor(workspace, path, text), "fresh")


def test_stages_fold_and_hold_their_variables(workspace, path):
    workspace.open(path, "ARG A\nFROM a AS b\nARG C\nCOPY --link d e\n\nFROM b AS f\nENV G=1\n")
    document = workspace.document(path)
    outline = [(each.name, [child.name for child in each.children]) for each in document_symbols(document)]
    assert outline == [("A", []), ("b", ["C"]), ("f", ["G"])]
    assert sorted((each.first, each.last) for each in folds(document)) == [(1, 3), (5, 6)]
