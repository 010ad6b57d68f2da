"""A sentence or two on each of the notation's own words, and a template for each section."""

from kwls.grammar.expressions import ENGINES
from kwls.grammar.lexing.tokens import HIGHLIGHTS
from kwls.grammar.loader import FORMAT_VERSION
from kwls.text.wording import indefinite

TEMPLATES = {
    "kwls": f"kwls {FORMAT_VERSION}",
    "language": "language ${1:name}",
    "extends": 'extends "$1"',
    "files": 'files "*.${1:suffix}"',
    "skip": 'skip "${1:glob}"',
    "encoding": 'encoding "${1:Latin-1}"',
    "comment": 'comment "${1:#}"',
    "ignore": "ignore case",
    "soft": 'soft "${1:word}"',
    "spelling": 'spelling "${1:KEYWORD}" also "${2:OTHER}"',
    "fragment": "fragment ${1:NAME} /${2:[a-z]}/",
    "reserved": 'reserved "${1:WORD}"',
    "token": "token ${1:NAME} /${2:[a-z]+}/",
    "domain": "domain ${1:type} = ${2:number | text}",
    "statements": "statements ${1:command}\n\t${2:KEYWORD}",
    "expression": "expression ${1:value}\n\t$0",
    "names": "names ${1:variable}",
    "role": "role ${1:ROLE} = ${2:NAME} in ${3:variable}",
    "layout": "layout\n\t${1:indent}",
    "pattern": "pattern ${1:heading} declares ${2:command}\n\t${3:NAME} means <${4:value}>",
    "program": "program <${1:command}*>",
}

_OPTION_TEMPLATES = {
    "to": 'to "${1:closer}"',
    "lines": "lines until /${1:closer}/",
    "after": 'after ${1:TOKEN} "${2:sign}"',
    "also": 'also "${1:OTHER}"',
    "repeats": 'repeats ${1:KEYWORD} as "${2:,}"',
    "continuation": 'continuation "${1:sign}"',
    "past": "past comments",
    "inside": 'inside "${1:(}" "${2:)}"',
    "cells": r"cells /${1:  |\\t}/",
}
"""For words inside a section that need more after them."""

_MEANINGS = {
    "kwls": "The version of the notation. Every grammar starts with it.",
    "language": "Names the language. ## comments above it describe the language.",
    "extends": "Builds on a bundled language, or on a .kwg file whose path is relative to this one.",
    "files": "Globs for the files that are in the language. The first line that matches counts.",
    "beside": "Only in a folder that also holds a file of this name, which may be a glob.",
    "shared": "All files of the language in that folder see what these declare, with no import.",
    "hold": "These files hold the items that follow, instead of what program says.",
    "skip": "Globs for files that are not in the language after all.",
    "encoding": "How programs are saved, such as Latin-1 or CP437. kwls.toml can overrule it.",
    "comment": "A sign that starts a comment. It runs to the end of the line, or to a sign after to.",
    "first": "The sign starts a comment only where nothing but blanks is before it on its line.",
    "to": "It goes on to any of these signs, over any lines. A fragment in both signs must be the same text.",
    "nested": "It may hold others of its kind, each with its own closer.",
    "spelling": "Gives other ways to write a keyword or sign. Messages and completion use the first.",
    "also": "These count as the same keyword or sign. Each may have several words.",
    "fragment": "Names a part of patterns, written {NAME}, or after = keywords and holes, written <NAME>.",
    "after": "Below a statement that has this token, the fragment stands for the sign that follows.",
    "ignore": "ignore case makes keywords and names match in any case.",
    "case": "Keywords and names match in any case. Patterns must still match each spelling.",
    "keywords": "Case is ignored in keywords, but not in names.",
    "soft": "These words stay ordinary tokens, and also count as themselves where they are asked for.",
    "reserved": "Under the phrase policy, no declared statement may start with these words.",
    "token": "Defines a token, by a pattern or by its quotes. The first one that matches wins.",
    "quoted": "The token runs from one of these quotes to the next of the same.",
    "multiline": "The text may span lines.",
    "lines": "lines until: the lines below the token are a raw block, up to one that the closer matches.",
    "until": "The raw block ends at a line that this matches. A fragment in both must be the same text.",
    "header": "The token is looked for only in the lines at the top of a file that each start with one.",
    "escape": "A pattern for what is skipped inside the quotes.",
    "doubled": "Two quotes in a row stand for one.",
    "interpolate": "Expressions of a class may stand inside the token, between these two signs.",
    "called": "What messages call it. By default that is made from its name.",
    "statements": "Defines a statement type, or adds to one. Each indented line is one statement.",
    "program": "What a file holds. By default, any number of statements of the first type.",
    "newline": "The end of the line.",
    "indent": "The start of an indented block.",
    "dedent": "The end of an indented block.",
    "opens": "opens scope: names that are declared in the statement end with it.",
    "scope": "Names that are declared in the statement end with it.",
    "within": "The statement may stand only inside one of this type, at any depth.",
    "repeats": "After this statement, a sign stands for this keyword of the statement round it.",
    "as": "The sign that stands for the keyword once more, as the comma does in NEXT j, i.",
    "else": "The message for when affixes don't match. It may hold {needed} and {found}.",
    "error": "This form is known only to be refused, with this message.",
    "expression": "Defines a class of expression, or adds to one: its rules, and its operator table.",
    "tight": "For words that have parts: no blank is skipped in its hole, and no comment starts there.",
    "engine": "Overrules the choice of parser for this class. That changes only speed.",
    "empty": "The alternative with no symbols.",
    "where": "A condition on an affix variable, as in where t is number | text.",
    "is": "The variable must have one of these forms or, after not, none of them.",
    "when": "The rule may be used only at such a place in the tree.",
    "not": "The opposite of what follows.",
    "and": "Both must hold.",
    "or": "At least one must hold.",
    "under": "under A B: the node's parent is a B, whose parent is an A.",
    "over": "over A B: the node has a child A, which has a child B.",
    "_": "In an affix, any value. In a constraint, the place of the node itself.",
    "left": "Infix operators that group to the left. Lines further down bind tighter.",
    "infix": "Infix operators, as with left. Lines further down bind tighter.",
    "right": "Infix operators that group to the right. Lines further down bind tighter.",
    "nonassoc": "Infix operators that can't be chained without brackets.",
    "prefix": "Operators that stand before their operand. Lines further down bind tighter.",
    "postfix": "Operators that stand after their operand, such as an index.",
    "like": "Takes the priority of an operator further up, which may be inherited.",
    "domain": "Defines the forms that an affix can have, or adds to them. A domain's name is a part.",
    "names": "Defines a kind of name, and where names of that kind are visible.",
    "declares": "The token is a new name of this kind. A second one in the same scope is an error.",
    "uses": "The token is a name of this kind that must be visible, and gives its affixes.",
    "binds": "Declares the name unless it is visible already. Then the affixes must agree.",
    "outer": "The name goes into the scope round this one.",
    "inner": "The name goes into this scope, even if its kind is global.",
    "imports": "The token is the path of a file, whose declared statements and exported names come in.",
    "hoisted": "A name is visible in its whole scope, also above its declaration.",
    "exported": "A name is visible in its whole file, and in the files that import that.",
    "global": "A name is always declared in the file's scope.",
    "local": "A name is not visible in inner scopes.",
    "unique": "A name may not hide one of an outer scope.",
    "redeclarable": "A name may be declared again in the same scope.",
    "numeric": "Leading zeros don't count.",
    "single": "All spellings are one name. Use it for what may be said only once.",
    "may-be-unused": "A name that is never used gets no hint.",
    "may-be-undefined": "A use that finds no declaration is no error, and may have any affixes.",
    "builtin": "Names that need no declaration, with their affixes. A program may hide them.",
    "statement": "A name is a run of keywords, which is by itself a statement of this type.",
    "highlight": "The colour of these names in editors.",
    "undefined": "The message for a name that is not visible. It may hold {name}.",
    "duplicate": "The message for a name that is declared twice. It may hold {name}.",
    "mismatch": "The message for when binds meets other affixes. It may hold {name}.",
    "role": "Defines a symbol for those tokens that name something of certain kinds.",
    "in": "The token must name something of one of these kinds.",
    "unless": "The token must name nothing of these kinds.",
    "pattern": "Says how programs declare statements. Each indented line is one way to write a hole.",
    "means": "What a hole that is written this way takes.",
    "strict": "A first keyword may occur nowhere else, in any statement. This is the default.",
    "phrase": "The keywords before the first hole must differ from those of every other statement.",
    "layout": "Rules for lines: free form, indentation, what joins lines, cells, labels and width.",
    "free": "Line breaks mean nothing. A line may end between any two symbols, and hold many statements.",
    "leading": "A line that starts with this sign goes on from the one above.",
    "glued": "The sign and the line break count as nothing, so they can split a word.",
    "past": "past comments: comment lines and blank lines after the sign are passed over.",
    "comments": "Comment lines and blank lines after the sign are passed over.",
    "wrap": "A line goes on in the next inside brackets, or after or before certain keywords and signs.",
    "inside": "A line goes on in the next while one of these pairs of brackets is open.",
    "before": "A line that starts with one of these keywords or signs goes on from the one above.",
    "cells": "Only blanks in which this pattern is found separate tokens. Each cell is one token.",
    "blank-closes": "A blank line ends all open blocks and statements. It needs indent.",
    "several": "A line may hold several statements, with this sign between them if one is given.",
    "continuation": "A line that ends in this sign goes on in the next.",
    "label": "Each line starts with this token. In square brackets it is optional.",
    "ascending": "Labels are numbers that must go up. It needs label.",
    "width": "The most characters that a line may have.",
    "spaced": "A statement's keyword of letters needs a space on each side.",
    **{name: f"Parse this class with the {name} engine." for name in ENGINES},
}

_IN_SECTIONS = {
    ("ignore", "in"): "Ignore case only in keywords, or only in names.",
    ("ignore", "names"): "Case is ignored in names, but not in keywords.",
    ("names", "ignore"): "ignore case makes names of this kind match in any case.",
    ("names", "case"): "Names of this kind match in any case. Patterns must still match each spelling.",
    ("layout", "indent"): "Indentation gives <indent> and <dedent>. A number is the least step of a block.",
    ("layout", "after"): "A line that ends in one of these keywords or signs goes on in the next.",
    ("layout", "doubled"): "Two signs in a row continue nothing.",
    ("pattern", "declares"): "The type of the statements that programs declare with this pattern.",
    **{
        (section, "token"): "The domain whose values are the texts of tokens."
        for section in ("expression", "names")
    },
    **{
        (section, colour): f"Editors give it their colour for {indefinite(colour)}."
        for section in ("token", "names")
        for colour in HIGHLIGHTS
    },
    ("token", "keyword"): "It is coloured as a keyword. The first such token spells declared keywords.",
    ("token", "local"): "The token is looked for only in holes that can hold it, and there it goes first.",
}


def template(word: str, section: str) -> str | None:
    """A snippet for a word and what follows it. `section` is as for `explain`."""
    if not section:
        return TEMPLATES.get(word)
    return None if (section, word) in _IN_SECTIONS else _OPTION_TEMPLATES.get(word)


def explain(word: str, section: str) -> str:
    """`section` is empty for the word that starts one."""
    return _IN_SECTIONS.get((section, word)) or _MEANINGS.get(word, "")
