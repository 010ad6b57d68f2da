"""The codes of diagnostics, and what each means. A test holds docs/diagnostics.md to this."""

from typing import NamedTuple


class Explanation(NamedTuple):
    """Plain text, in which `this` is code."""

    meaning: str
    advice: str


EXPLANATIONS = {
    "unexpected-token": Explanation(
        "A symbol with which no valid text could go on.",
        "Write what the message expects there, or take the symbol out.",
    ),
    "unexpected-end": Explanation(
        "A line, block or file ends too early.",
        "Finish the statement. The related place shows what is still open.",
    ),
    "unclosed": Explanation(
        "A block, or a bracket, comment, text or raw block that may span lines is never closed.",
        "Close it, or take the opener out.",
    ),
    "unknown-statement": Explanation(
        "Where a statement should start, there is a word that is no keyword of any statement type.",
        "Mend its spelling, or declare or import the statement.",
    ),
    "keyword-clash": Explanation(
        "A declared or imported statement can't be told from another by its keywords.",
        "Change a keyword in one of them. The related place shows the other.",
    ),
    "bad-pattern": Explanation(
        "A hole breaks the shape that a statement must have.",
        "Move the hole, or put a keyword before it, as the message says.",
    ),
    "bad-indent": Explanation(
        "A line's indentation fits no block.",
        "Line it up with the other statements of its block.",
    ),
    "undefined-name": Explanation(
        "A name is not declared, or not as what its place needs.",
        "Mend its spelling, or declare or import it.",
    ),
    "duplicate-name": Explanation(
        "A name is declared a second time.",
        "Rename or remove one declaration. The related place shows the earlier one.",
    ),
    "type-mismatch": Explanation(
        "A value's type, or another of its affixes, doesn't fit its place.",
        "Give a value of the kind that the message asks for, or change the declaration.",
    ),
    "argument-count": Explanation(
        "A call has too many arguments or too few, or two for one parameter.",
        "Give one for each parameter. The related place shows the declaration.",
    ),
    "ambiguous-expression": Explanation(
        "A part of an expression has several readings, which the message shows.",
        "Put brackets round what belongs together.",
    ),
    "import-not-found": Explanation(
        "An imported file is missing, unreadable, a folder, a device, a pipe, or in another language.",
        "Mend the path, which starts at the folder of the importing file.",
    ),
    "not-allowed": Explanation(
        "The grammar knows this form only to refuse it.",
        "Follow the message, which is from the grammar's author.",
    ),
    "line-order": Explanation(
        "A line's label is not above the one before, as the layout option `ascending` demands.",
        "Renumber or move the line.",
    ),
    "line-too-long": Explanation(
        "A line is longer than the layout option `width` allows.",
        "Shorten or split the line.",
    ),
    "bad-spacing": Explanation(
        "A keyword lacks a space that the layout option `spaced` demands.",
        "Put a space on each side of it.",
    ),
    "limit-exceeded": Explanation(
        "The text passes one of the limits of kwls on size or work.",
        "Split the file, line or expression into smaller ones.",
    ),
    "unused-name": Explanation(
        "Nothing uses this name.",
        "Use it, or remove its declaration.",
    ),
    "unused-declaration": Explanation(
        "No file at hand uses this statement type or exported name.",
        "Remove it, unless other files need it.",
    ),
    "bad-grammar": Explanation(
        "A setting of the grammar is missing, repeated or at odds with another.",
        "Add, change or remove the line that the message names.",
    ),
    "bad-token": Explanation(
        "A token's pattern is invalid, matches the empty text, or could take too long.",
        "Rewrite it so that it reads at least one character, and each in only one way.",
    ),
    "bad-affix": Explanation(
        "An affix has no such form, no value, or two domains.",
        "Write a form of its domain, and give each variable a value from one domain.",
    ),
    "undetermined-choice": Explanation(
        "The next symbol doesn't settle how a statement goes on. The message shows a text.",
        "Start each way with a keyword of its own.",
    ),
    "keyword-continues-expression": Explanation(
        "What follows a hole could also go on with its expression.",
        "Follow the hole with a keyword that is no operator.",
    ),
    "grammar-conflict": Explanation(
        "A class of expression is ambiguous (a warning), or only too hard for the fast engines (a hint).",
        "Give its operators priorities, or constrain its rules. `kwls explain` shows the conflict.",
    ),
    "unreachable-token": Explanation(
        "The lexer can never give this token or keyword, or an earlier token splits a word.",
        "Move it above the token that hides it, or narrow that token's pattern.",
    ),
    "unused-definition": Explanation(
        "Nothing in the grammar uses this definition.",
        "Refer to it, or remove it if the language can do without it.",
    ),
    "empty-definition": Explanation(
        "No text can match this definition.",
        "Give it a form that doesn't need itself.",
    ),
    "unreadable-file": Explanation(
        "The file is missing, binary, not in the encoding that is named for it, or can't be opened.",
        "Mend its path or permissions, or save it as text in the right encoding.",
    ),
    "guessed-encoding": Explanation(
        "The file is not UTF-8, and has no byte-order mark or named encoding, so its encoding was guessed.",
        "Save it as UTF-8, or name its encoding in `kwls.toml` or the grammar.",
    ),
    "broken-grammar": Explanation(
        "The file's grammar has errors, and no earlier version of that grammar is at hand.",
        "Mend the errors in the grammar, which are the related places.",
    ),
    "bad-settings": Explanation(
        "There is a mistake in `kwls.toml`. The other settings still apply.",
        "Mend or remove the setting.",
    ),
    "internal-error": Explanation(
        "The server's analysis failed, which is a fault in kwls.",
        "Report it, with the details in the log. The next edit starts afresh.",
    ),
}
