import pytest

from kwls.features.common.symbols_at import occurrence_at
from kwls.features.navigation.call_hierarchy import callable_of, incoming_calls, outgoing_calls
from kwls.features.navigation.definition import definition
from kwls.features.navigation.links import links
from kwls.features.navigation.occurrences import CHUNKS_EACH_WAY, highlights
from kwls.features.navigation.references import references
from kwls.text.positions import Position
from tests.features.navigating import ABC, KW, assert_marked, at_cursor, plain
from tests.markers import project

LOOP = "DEFINE LOOP <s: statements> UNTIL <c: boolean>\n  DO s\n"


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.kw", "VAR «x» IS number\nBEGIN\nVAR x IS text\nEND\nWRITE 1+x‸+1\n"),
        ("a.kw", "DEFINE SHOW <«n»: number>\n  WRITE ‸n +\n"),
        ("a.kw", "VAR «x» IS number\nWRITE ) ‸x\n"),
        ("a.kw", 'IMPORT "b.kw"\nLOOP\nPASS\nUN‸TIL true\n--- b.kw\n' + LOOP.replace("LOOP", "«LOOP»")),
        ("a.kw", 'IMPORT "b‸.kw"\n--- b.kw\n«»PASS\n'),
        ("a.kw", 'IMPORT "b‸.kw"\n'),
        ("a.kw", "WRITE ‸x\n"),
        ("a.abc", "HOW TO GO:\n   DO ‸IT\n«DO IT»: PASS\n"),
        ("a.abc", "HOW TO GO:\n   SHARE «x»\n   WRITE ‸x\n"),
        ("a.abc", "PUT 1 IN «x»\nHOW TO GO:\n   SHARE ‸x\n   WRITE x\n"),
        ("a.abc", "PUT 1 IN «x»\nWRITE ‸x +\n"),
        ("a.abc", "WRITE ‸f 1\n--- perm.abc\n--- f.mfd\nHOW TO RETURN «f» x: RETURN x\n"),
        ("a.bas", "10 GOTO ‸020\n«20» END\n"),
        ("a.bas", "10 FOR «I» = 1 TO 2\n20 NEXT ‸I\n30 END\n"),
    ],
)
def test_definition(name, text):
    with at_cursor(text, name) as (_, path, origin):
        assert_marked(text, path, filter(None, [definition(origin)]))


@pytest.mark.parametrize(
    ("name", "text", "line"),
    [
        ("a.kw", "BEGIN\nPASS\n‸END\n", "BEGIN <body: statement+> END"),
        ("a.abc", "‸READ x RAW\n", "READ <target(t) where t is text> RAW"),
        ("a.abc", "WRITE ‸pi\n", "names function0"),
        ("a.bas", "10 GO ‸SUB 20\n20 END\n", "(GOSUB | GO SUB)"),
        ("a.tape", "Enter ‸Sleep 1\n", "Sleep <time>"),
    ],
)
def test_what_is_built_in_is_defined_in_the_grammar(name, text, line):
    with at_cursor(text, name) as (workspace, _, origin):
        path, where = definition(origin)
        assert workspace.line(path, where.start.line).strip().startswith(line)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.kw", "VAR «x» IS number\nBEGIN\nWRITE «x»\nVAR x IS text\nWRITE x\nEND\nPUT «‸x» IN «x»\n"),
        ("a.kw", "VAR «‸number» IS number\nWRITE «number» +\n"),
        (
            "a.kw",
            'IMPORT "b.kw"\n«LOOP»\nPASS\n‸UNTIL true\n--- b.kw\n'
            + LOOP.replace("LOOP", "«LOOP»")
            + '--- c.kw\nIMPORT "a.kw"\n«LOOP»\nUNTIL false\n--- d.kw\n'
            + LOOP,
        ),
        ("a.kw", "«PASS‸»\n# PASS\n--- b.kw\nWHILE true «PASS»\n--- c.abc\nPASS\n"),
        ("a.kw", 'IMPORT «"‸b.kw"»\n--- b.kw\n--- d/c.kw\nIMPORT «"../b.kw"»\n'),
        (
            "a.abc",
            "HOW TO A:\n   SHARE «x»\n   WRITE «‸x»\n\nHOW TO B x: WRITE x\n\n"
            'HOW TO C:\n   SHARE «x»\n   WRITE "`«x»`"\n\nPUT 1 IN «x»\n',
        ),
        ("a.abc", "HOW TO A:\n   «DO IT»\n«DO ‸IT»: PASS\n\nHOW TO B:\n   DO IT\nDO IT: PASS\n"),
        ("a.abc", "HOW TO «GO» ON: PASS\n\nHOW TO GO OFF: «GO» ‸ON\n"),
        ("a.bas", "«10» ON X GOTO «10», 20, «‸010»\n20 PRINT 10\n30 END\n"),
        ("a.abc", "PUT 1 IN «‸x»\nIF ):\n   WRITE ) «x»\n"),
        ("a.tape", "«Sleep» 1 Enter «‸Sleep» 2\n"),
    ],
)
def test_references(name, text):
    with at_cursor(text, name) as (workspace, path, origin):
        assert_marked(text, path, references(workspace, origin))


def test_an_incomplete_expression_declares_nothing():
    with at_cursor("10 IF ‸I = THEN 20\n20 END\n", "a.bas") as (_, _, origin):
        assert origin is None


def test_references_without_the_declaration():
    text = "VAR ‸x IS number\nWRITE «x»\n"
    with at_cursor(text, "a.kw") as (workspace, path, origin):
        assert_marked(text, path, references(workspace, origin, with_declarations=False))


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("a.kw", "«BEGIN»\nBEGIN\nPASS\nEND\n«‸END»\nBEGIN\nPASS\nEND\n"),
        ("a.kw", "BEGIN «‸BEGIN»\nPASS\n«END»\nEND\n"),
        ("a.kw", "«‸BEGIN»\n" + "PASS\n" * 99 + "«END»\n"),
        ("a.kw", "EXTERN «A» <s: statements> «B» <t: statements> «C»\n«A»\n«A»\n«‸B»\n«C»\n«B»\nPASS\n«C»\n"),
        ("a.abc", "«SELECT»:\n   1 = 1: PASS\n   «‸ELSE»:\n      SELECT:\n         ELSE: PASS\n"),
        ("a.abc", "«PUT» 1 «‸IN» x\nPUT 2 IN x\n"),
        ("a.bas", "10 «FOR» I = 1 «TO» 2\n20 FOR J = 1 TO 2\n30 NEXT J\n40 «‸NEXT» I\n50 END\n"),
        ("a.bas", "10 FOR «‸I» = 1 TO 2\n20 NEXT «I»\n30 PRINT «I»\n40 END\n"),
    ],
)
def test_highlights(name, text):
    with at_cursor(text, name) as (_, path, origin):
        assert_marked(text, path, [each.location for each in highlights(origin)])


def test_highlights_keep_near_the_cursor():
    with at_cursor("VAR x IS number\n" + "WRITE x\n" * 300 + "WRITE ‸x\n", "a.kw") as (_, _, origin):
        assert [each.tree.number for each in highlights(origin)] == list(range(301 - CHUNKS_EACH_WAY, 302))


def test_links():
    text = 'IMPORT «"d/b.kw"»\nIMPORT "missing.kw"\n--- d/b.kw\n'
    with project(plain(text)) as (workspace, path, _):
        ((where, target),) = links(workspace.document(path))
        assert target == path.parent / "d" / "b.kw"
        assert_marked(text, path, [(path, where)])


def calls(found):
    return {other.name: [each.start.line for each in ranges] for other, ranges in found}


@pytest.mark.parametrize(
    ("name", "text", "incoming", "outgoing"),
    [
        (
            "a.kw",
            "EXTERN X <n: number> Y\nDEFINE ‸A\nBEGIN\nX 1 Y\nA\nEND\nA\n"
            '--- b.kw\nIMPORT "a.kw"\nDEFINE B\nA\nX 2 Y\n',
            {"A": [4], "a.kw": [6], "B": [2]},
            {"X <n: number> Y": [3], "A": [4]},
        ),
        ("a.abc", ABC.replace("RETURN twice", "RETURN ‸twice"), {"ADD n TO m": [3], "a.abc": [14]}, {}),
        ("a.abc", ABC.replace("TO ADD", "TO ‸ADD"), {"a.abc": [14]}, {"twice": [3]}),
    ],
)
def test_call_hierarchy(name, text, incoming, outgoing):
    with at_cursor(text, name) as (workspace, _, origin):
        assert calls(incoming_calls(workspace, origin)) == incoming
        assert calls(outgoing_calls(workspace, origin.tree.document, callable_of(origin))) == outgoing


def test_a_file_calls_what_its_declarations_do_not():
    with project(KW) as (workspace, path, _):
        found = calls(outgoing_calls(workspace, workspace.document(path), None))
        assert [(name.split()[0], lines) for name, lines in found.items()] == [
            ("REPEAT", [12]),
            ("GIVE", [18]),
            ("SHOW", [19]),
        ]


def test_files_that_are_only_imported_are_searched_and_let_go():
    text = 'IMPORT "b.kw"\n«A»\n--- b.kw\nDEFINE «A»\n«A»\n'
    with project(plain(text)) as (workspace, path, _):
        workspace.untrack(path.parent / "b.kw")
        origin = occurrence_at(workspace.document(path), Position(1, 0))
        assert_marked(text, path, references(workspace, origin))
        workspace.untrack(path)
        assert not workspace.documents
