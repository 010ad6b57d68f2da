"""The editor features follow `public` names, their members and their parameters into other files."""

import pytest

from kwls.features.completion.items import complete
from kwls.features.hints.hover import hover
from kwls.features.hints.signature import signatures
from kwls.features.navigation.call_hierarchy import callable_of, incoming_calls, outgoing_calls
from kwls.features.navigation.definition import definition
from kwls.features.navigation.references import references
from kwls.features.quick_fixes import fixes_for
from kwls.features.rename.symbols import rename
from kwls.features.rename.trial import Refused
from kwls.features.structure.symbols import workspace_symbols
from tests.features.navigating import assert_marked, at_cursor
from tests.features.typed.samples import ORDERS
from tests.markers import errors, project

LIBRARY = "TO step far wide IS\n  SHOW wide\nEND\nMODULE m\n  ITEM size = 1\nEND\n"


def files(main, library=LIBRARY, more=""):
    return f'USE "lib.orders"\n{main}\n--- lib.orders\n{library}{more}--- orders.kwg\n{ORDERS}'


@pytest.mark.parametrize(
    "text",
    [
        files("DO «‸step» 1 2", LIBRARY.replace("step", "«step»")),
        files("SEND step WITH «‸wide» = 1 AND far = 2", LIBRARY.replace("wide", "«wide»")),
        files(
            "GET m: «‸size»",
            LIBRARY.replace("size", "«size»"),
            '--- b.orders\nUSE "lib.orders"\nROUND @m.«size»\n',
        ),
        files(
            "MODULE «‸mod»\nEND", "MODULE «mod»\nEND\n", '--- b.orders\nUSE "lib.orders"\nMODULE «mod»\nEND\n'
        ),
        files(
            "TO «‸go» IS\nEND", more='--- b.orders\nUSE "a.orders"\nDO «go»\n--- c.orders\nTO go IS\nEND\n'
        ),
    ],
    ids=["name", "parameter", "member", "merged", "from its declaration"],
)
def test_references_and_rename(text):
    with at_cursor(text, "a.orders") as (workspace, path, origin):
        assert not errors(workspace, path)
        assert_marked(text, path, references(workspace, origin))
        edits = rename(workspace, origin, "fresh")
        assert_marked(text, path, [(file, each.range) for file in edits for each in edits[file]])


def test_a_rename_that_another_file_would_capture_is_refused():
    text = files("DO ‸step 1 2\nTO go x y IS\nEND")
    with at_cursor(text, "a.orders") as (workspace, _, origin), pytest.raises(Refused, match="captured"):
        rename(workspace, origin, "go")


def test_definition_and_calls():
    text = files("TO go IS\nDO ‸step 1 2\nEND", "TO «step» far wide IS\nDO turn\nEND\nTO turn IS\nEND\n")
    with at_cursor(text, "a.orders") as (workspace, path, origin):
        assert_marked(text, path, [definition(origin)])
        assert [each.other.name for each in incoming_calls(workspace, origin)] == ["go"]
        library = workspace.document(path.with_name("lib.orders"))
        assert [each.other.name for each in outgoing_calls(workspace, library, callable_of(origin))] == [
            "turn"
        ]


def test_writing():
    with project(files("DO ‸step 1 ‸2\nGET m: ‸sise"), "a.orders") as (
        workspace,
        path,
        (name, second, member),
    ):
        document = workspace.document(path)
        assert {each.text for each in complete(workspace, document, name).items} == {"step", "move"}
        assert [each.text for each in complete(workspace, document, member).items] == ["size"]
        assert (
            hover(document, name).description.plain()
            == "step(far: number, wide: number)\n\na routine, from lib.orders"
        )
        assert [each.active for each in signatures(document, second)] == [1]
        assert [
            fix.title for each in errors(workspace, path) for fix in fixes_for(workspace, path, each)
        ] == ["write size"]
        assert [each.name for each in workspace_symbols(workspace, "")] == ["m", "step"]
