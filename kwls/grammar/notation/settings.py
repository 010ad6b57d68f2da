"""The lines that say what a language is called, which files it has, and how they are laid out."""

from pathlib import PurePosixPath

from attrs import evolve

from kwls.grammar.language import FileRule
from kwls.grammar.notation.affixes import Terms
from kwls.grammar.notation.draft import Draft
from kwls.grammar.notation.source import Cursor, Mistake
from kwls.grammar.notation.statement_sections import ItemReader, read_production
from kwls.grammar.statements import Hole
from kwls.grammar.tokens import TokenKind
from kwls.text.encodings import UnknownEncoding, encoding_called
from kwls_parsers.keywords import Choice, Expression

PROGRAM = " program"
"""The statement type of a whole file. No name in a grammar starts with a space."""


def read_language(draft: Draft, cursor: Cursor) -> None:
    name = cursor.name("the language's name", "string")
    draft.once("language", name.location)
    draft.name, draft.doc = name.text, cursor.entry.doc
    cursor.finish()


def _read_globs(cursor: Cursor) -> tuple[str, ...]:
    globs = cursor.strings("a pattern for file names")
    for glob in globs:
        if not PurePosixPath(glob.text).name:
            raise Mistake(glob.location, 'this names no file; write a pattern such as "*.turtle"')
    return tuple(glob.text for glob in globs)


def read_file_rule(cursor: Cursor) -> FileRule:
    globs = _read_globs(cursor)
    beside = cursor.string("the name of a file").text if cursor.take("beside") else None
    shared = beside is not None and cursor.take("shared") is not None
    return FileRule(globs, PROGRAM, beside, shared)


def read_files(draft: Draft, cursor: Cursor) -> None:
    rule = read_file_rule(cursor)
    if cursor.take("hold"):
        rule = evolve(rule, program=f"{PROGRAM} {len(draft.programs)}")
        draft.programs[rule.program] = read_production(draft, cursor, rule.program)
    cursor.finish()
    draft.files.append(rule)


def read_skip(draft: Draft, cursor: Cursor) -> None:
    draft.skipped += _read_globs(cursor)
    cursor.finish()


def read_encoding(draft: Draft, cursor: Cursor) -> None:
    name = cursor.string("the name of an encoding")
    draft.once("encoding", name.location)
    try:
        draft.encoding = encoding_called(name.text)
    except UnknownEncoding as unknown:
        raise Mistake(name.location, str(unknown)) from None
    cursor.finish()


def read_program(draft: Draft, cursor: Cursor) -> None:
    draft.once("program", cursor.here())
    draft.programs[PROGRAM] = read_production(draft, cursor, PROGRAM)


def read_comment(draft: Draft, cursor: Cursor) -> None:
    sign = cursor.string("the sign that starts a comment")
    if sign.text[0].isspace():
        raise Mistake(sign.location, "a comment sign can't start with a space")
    draft.comments.append(sign.text)
    if second := cursor.maybe_string():
        message = (
            "block comments are not supported: a comment runs to the end of the line; "
            "if this sign starts one too, give it a `comment` line of its own"
        )
        raise Mistake(second.location, message)
    cursor.finish()


def read_ignore(draft: Draft, cursor: Cursor) -> None:
    cursor.need("case")
    only = cursor.need("keywords", "names").text if cursor.take("in") else None
    draft.ignored_case |= {only} if only else {"keywords", "names"}
    cursor.finish()


def read_soft(draft: Draft, cursor: Cursor) -> None:
    draft.soft += cursor.strings("a word")
    cursor.finish()


def read_reserved(draft: Draft, cursor: Cursor) -> None:
    draft.reserved |= {draft.literal(word) for word in cursor.strings("a word")}
    cursor.finish()


def read_layout(draft: Draft, cursor: Cursor) -> None:
    layout = draft.layout
    options = ("indent", "blank-closes", "several", "continuation", "label", "ascending", "width", "spaced")
    while not cursor.at_end:
        option = cursor.need(*options)
        draft.once(option.text, option.location)
        match option.text:
            case "indent":
                layout.indent = cursor.number() or 1
            case "blank-closes":
                layout.blank_closes = True
            case "several":
                separator = cursor.maybe_string("keyword")
                layout.several, layout.separator = True, separator and draft.literal(separator)
            case "continuation":
                layout.continuation = cursor.string("the sign at the end of a line that goes on").text
            case "label":
                _read_label(draft, cursor)
            case "ascending":
                layout.ascending = True
            case "width":
                layout.width = cursor.number() or cursor.fail("the most characters that a line may have")
            case "spaced":
                layout.spaced = True


def check_layout(draft: Draft) -> None:
    """Some options mean nothing without another."""
    for option, needed in (("blank-closes", "indent"), ("ascending", "label")):
        if option in draft.options and needed not in draft.options:
            raise draft.lack("layout", draft.options[option], f"`{option}` needs `{needed}` in the layout")


def _read_label(draft: Draft, cursor: Cursor) -> None:
    start = cursor.position
    item = ItemReader(Terms(draft, cursor)).item() or cursor.fail("a hole, such as <NUMBER declares line>")
    match item:
        case Expression(Hole(TokenKind())):
            draft.layout.label, draft.layout.label_required = item, True
        case Choice(((Expression(Hole(TokenKind())) as label,), ())):
            draft.layout.label, draft.layout.label_required = label, False
        case _:
            raise Mistake(cursor.since(start).location, "a label is one token, as in <NUMBER> or [<LABEL>]")
