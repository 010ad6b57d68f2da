"""Syntax and file-type detection for Vim and Neovim.

A grammar's text reaches these files only through `dialects.vim`, `_string` and `ascii_name`.
"""

import fnmatch
from collections.abc import Iterable, Sequence
from pathlib import PurePosixPath

from kwls.generate.highlighting.contexts import Context, scheme_for
from kwls.generate.highlighting.dialects import vim
from kwls.generate.highlighting.rules import Inset, Match, Rule, ascii_name
from kwls.grammar.language import Language

GROUPS = {
    "keyword": "Keyword",
    "variable": "Identifier",
    "parameter": "Identifier",
    "function": "Function",
    "type": "Type",
    "label": "Label",
    "number": "Number",
    "string": "String",
    "regexp": "Constant",
    "operator": "Operator",
    "comment": "Comment",
    "escape": "SpecialChar",
    "inset": "Special",
}
# The characters of Latin-1 that Python's \w takes.
_WORD_CHARACTERS = "48-57,65-90,95,97-122,170,178,179,181,185,186,188-190,192-214,216-246,248-255"


def vim_files(language: Language) -> dict[str, str]:
    """The files of a plugin, by their paths in it."""
    name = ascii_name(language)
    return {f"syntax/{name}.vim": vim_syntax(language), f"ftdetect/{name}.vim": _detection(language)}


def vim_syntax(language: Language) -> str:
    return _Writer(language).syntax()


def _script(purpose: str, language: Language, guard: Sequence[str], body: Iterable[str]) -> str:
    heading = f'" {purpose} for {ascii_name(language)}, made from its grammar by `kwls export vim`.'
    options = ["let s:options = &cpoptions", "set cpoptions&vim"]
    return "\n".join([heading, *guard, *options, "", *body, "", "let &cpoptions = s:options", ""])


def _string(text: str) -> str:
    def spelt(byte: int) -> str:
        return chr(byte) if byte < 0x80 and (chr(byte).isalnum() or chr(byte) in "./_-") else rf"\x{byte:02x}"

    return f'"{"".join(map(spelt, text.encode(errors="replace")))}"'


def _detection(language: Language) -> str:
    def matches(globs: Iterable[str]) -> str:
        return " || ".join(map(_glob_test, globs))

    name = ascii_name(language)
    body = ["function! s:detect(path) abort", r"  let parts = split(a:path, has('win32') ? '[/\\]' : '/')"]
    if language.skipped:
        body += [f"  if {matches(language.skipped)}", "    return", "  endif"]
    for rule in language.files:
        test = matches(rule.globs)
        if rule.beside is not None:
            test = f"({test}) && getftype(fnamemodify(a:path, ':h') . {_string('/' + rule.beside)}) !=# ''"
        body += [f"  if {test}", f"    setlocal filetype={name}", "    return", "  endif"]
    body += ["endfunction", "", "autocmd BufNewFile,BufRead * call s:detect(expand('<afile>:p'))"]
    return _script("File-type detection", language, (), body)


def _glob_test(glob: str) -> str:
    parts = reversed(PurePosixPath(glob.lstrip("/")).parts)
    patterns = (vim(f"^{fnmatch.translate(part)}") for part in parts)
    return " && ".join(f"get(parts, -{back}, '') =~# '{each}'" for back, each in enumerate(patterns, 1))


class _Writer:
    """Of the items that match at one place, Vim takes the last defined. So `_items` are written backwards."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self._prefix = "kwls_" + ascii_name(language).replace("-", "_")
        self._tokens = f"@{self._prefix}_tokens"
        self._items: list[str] = []
        self._links: list[str] = []
        self._count = 0

    def syntax(self) -> str:
        scheme = scheme_for(self._language)
        keywords = f"@{self._prefix}_keywords"
        for context in scheme.contexts:
            self._context(context, keywords)
        soft = self._rules(scheme.soft, "contained")
        usual = self._rules(scheme.usual, "")
        body = [
            "syntax case match",
            f"syntax iskeyword {_WORD_CHARACTERS}",
            "syntax sync maxlines=1",
            *(f"syntax {item}".rstrip() for item in reversed(self._items)),
            f"syntax cluster {self._tokens[1:]} contains={','.join(usual)}",
            f"syntax cluster {keywords[1:]} contains={','.join([*soft, self._tokens])}",
            "",
            *(f"highlight default link {self._prefix}_{style} {group}" for style, group in GROUPS.items()),
            *self._links,
            f"let b:current_syntax = '{ascii_name(self._language)}'",
        ]
        return _script("Syntax", self._language, ("if exists('b:current_syntax')", "  finish", "endif"), body)

    def _group(self, style: str | None) -> str:
        self._count += 1
        group = f"{self._prefix}_{style or 'plain'}{self._count}"
        if style:
            self._links.append(f"highlight default link {group} {self._prefix}_{style}")
        return group

    def _context(self, context: Context, keywords: str) -> None:
        following = self._rules(context.rules, "contained")
        if context.stop:
            region, inner = self._group(None), ",".join([*following, self._tokens])
            bounds = rf"start=/\S\@=/ excludenl end=/{vim(context.stop)}/"
            self._items.append(f"region {region} {bounds} contained contains={inner}")
            following = [region]
        onward = f"nextgroup={','.join(following)} skipwhite" if following else ""
        lead = f"excludenl /{vim(context.lead)}/"
        self._items.append(f"match {self._group(None)} {lead} contains={keywords} {onward}")

    def _rules(self, rules: Iterable[Rule], options: str) -> list[str]:
        return [self._rule(rule, options) for rule in rules]

    def _rule(self, rule: Rule, options: str) -> str:
        group = self._group(rule.style)
        if isinstance(rule, Match):
            self._items.append(f"match {group} excludenl /{vim(rule.pattern)}/ {options}")
            return group
        inner = [self._rule(Match(rule.escape, "escape"), "contained")] if rule.escape else []
        inner += [self._inset(rule.inset)] if rule.inset else []
        self._region(group, rule.style, (rule.start, rule.end), inner, options)
        return group

    def _inset(self, inset: Inset) -> str:
        group, inner = self._group(None), [self._tokens]
        if inset.brackets:
            inner.append(self._group(None))
            self._region(inner[-1], None, inset.brackets, inner, "contained")
        self._region(group, "inset", (inset.start, inset.end), inner, "contained")
        return group

    def _region(
        self, group: str, edge_style: str | None, bounds: tuple[str, str], inner: list[str], options: str
    ) -> None:
        """Only a group of their own keeps the inner items out of its edges."""
        start, end = map(vim, bounds)
        edges = f"matchgroup={self._prefix}_{edge_style or 'plain'} start=/{start}/ excludenl end=/{end}/"
        contains = f"contains={','.join(inner)} " if inner else ""
        self._items.append(f"region {group} {edges} end=/$/ {contains}{options}")
