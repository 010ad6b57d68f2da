"""Syntax and file-type detection for Vim and Neovim.

A grammar's text reaches these files only through `dialects.vim`, `_string` and `ascii_name`.
"""

import fnmatch
from collections.abc import Iterable, Sequence
from itertools import product

from kwls.generate.highlighting.contexts import Context, scheme_for
from kwls.generate.highlighting.dialects import vim
from kwls.generate.highlighting.rules import Inset, Match, Rule, ascii_name
from kwls.grammar.globs import ANY_FOLDERS, glob_parts, has_wildcards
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
# Whether the names of a path end in a glob's parts. An empty part stands for any number of folders.
_ENDS_IN = """\
function! s:ends_in(names, parts) abort
  let left = [len(a:names)]
  for part in reverse(a:parts)
    if empty(part)
      let left = range(get(left, -1, -1) + 1)
    else
      let left = map(filter(left, 'v:val > 0 && a:names[v:val - 1] =~# part'), 'v:val - 1')
    endif
  endfor
  return !empty(left)
endfunction
"""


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
    """Follows `Language.rule_for`."""
    body = [
        _ENDS_IN,
        "function! s:detect(path) abort",
        r"  let names = ['/'] + split(a:path, has('win32') ? '[/\\]' : '/')",
    ]
    for any_case, rule in product((False, True), language.files):
        test = _glob_test(rule.globs, any_case)
        if rule.beside is not None:
            test = f"({test}) && ({_beside_test(rule.beside)})"
        claim = [f"    setlocal filetype={ascii_name(language)}"]
        if language.skipped:
            claim = [f"    if !({_glob_test(language.skipped, any_case)})", f"  {claim[0]}", "    endif"]
        body += [f"  if {test}", *claim, "    return", "  endif"]
    body += ["endfunction", "", "autocmd BufNewFile,BufRead * call s:detect(expand('<afile>:p'))"]
    return _script("File-type detection", language, (), body)


def _beside_test(glob: str) -> str:
    folder = "fnamemodify(a:path, ':h')"
    test = f"getftype({folder} . {_string('/' + glob)}) !=# ''"
    if not has_wildcards(glob):
        return test
    # Vim's own glob() would run what is in backticks.
    inner, _, name = glob.rpartition("/")
    pattern = vim("^" + fnmatch.translate(name))
    place = f"{folder} . {_string('/' + inner)}"
    return f"{test} || isdirectory({place}) && match(readdir({place}), '{pattern}\\C') >= 0"


def _glob_test(globs: Iterable[str], any_case: bool) -> str:
    def pattern(part: str) -> str:
        return "''" if part == ANY_FOLDERS else f"'{vim('^' + fnmatch.translate(part))}'"

    lists = (", ".join(map(pattern, glob_parts(glob, any_case=any_case))) for glob in globs)
    return " || ".join(f"s:ends_in(names, [{each}])" for each in lists)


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
