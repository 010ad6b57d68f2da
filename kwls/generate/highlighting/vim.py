"""Syntax and file-type detection for Vim and Neovim.

A grammar's text reaches these files only through `dialects.vim`, `_string` and `ascii_name`.
"""

import fnmatch
from collections.abc import Iterable, Sequence
from itertools import product

from kwls.generate.highlighting.chains import Chains, Step
from kwls.generate.highlighting.contexts import Context, scheme_for
from kwls.generate.highlighting.dialects import vim
from kwls.generate.highlighting.rules import (
    Bounds,
    Enclosed,
    Inset,
    Joint,
    Match,
    Quoted,
    RawBlock,
    Rule,
    ascii_name,
)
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
_LINE_END = "end=/$/"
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


def _spans_lines(language: Language) -> bool:
    """Whether the colours of a line may depend on those above it."""
    lexicon, layout = language.lexer.lexicon, language.layout
    has_long_tokens = any(kind.enclosure or kind.is_multiline or kind.in_header for kind in lexicon.kinds)
    return bool(has_long_tokens or lexicon.block_comments or layout.continuation or layout.is_free)


class _Writer:
    """Of the items that match at one place, Vim takes the last defined. So `_items` are written backwards."""

    def __init__(self, language: Language) -> None:
        self._language = language
        self._prefix = "kwls_" + ascii_name(language).replace("-", "_")
        self._tokens = f"@{self._prefix}_tokens"
        self._items: list[str] = []
        self._foremost: list[str] = []
        self._links: list[str] = []
        self._count = 0

    def syntax(self) -> str:
        scheme = scheme_for(self._language)
        keywords = f"@{self._prefix}_keywords"
        if scheme.header:
            self._header(scheme.header)
        states = self._chains(scheme.chains)
        for context in scheme.contexts:
            self._context(context, keywords)
        soft = self._rules(scheme.soft, "contained")
        usual = self._rules(scheme.usual, "")
        body = [
            "syntax case match",
            f"syntax iskeyword {_WORD_CHARACTERS}",
            f"syntax sync {'fromstart' if _spans_lines(self._language) else 'maxlines=1'}",
            *(" ".join(["syntax", *item.split()]) for item in (*reversed(self._items), *self._foremost)),
            *(f"syntax cluster {state}" for state in states),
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

    def _header(self, header: Context) -> None:
        region, place = self._group(None), len(self._items)
        inner = ",".join([*self._rules(header.rules, "contained"), self._tokens])
        bounds = f"start=/{vim(header.lead)}\\%^/ end=/{vim(header.stop or '$')}/"
        self._items.insert(place, f"region {region} {bounds} contains={inner}")

    def _chains(self, chains: Chains) -> list[str]:
        """Gives a cluster for each state."""

        def add(step: Step, options: str) -> str:
            if step.next is None:
                return self._rule(step.rule, options)
            skips = " skipnl skipempty" * chains.states[step.next].spans_lines
            return self._rule(step.rule, options, f"nextgroup=@{self._prefix}_state{step.next}{skips}")

        for step in chains.entries:
            add(step, "")
        states = (",".join(add(step, "contained") for step in state.steps) for state in chains.states)
        return [f"{self._prefix}_state{number} contains={each}" for number, each in enumerate(states) if each]

    def _rules(self, rules: Iterable[Rule], options: str) -> list[str]:
        return [self._rule(rule, options) for rule in rules]

    def _rule(self, rule: Rule, options: str, onward: str = "") -> str:
        """`onward` says what is tried straight after the token."""
        if isinstance(rule, RawBlock):
            return self._raw_block(rule, options, onward)
        group, options = self._group(None if isinstance(rule, Joint) else rule.style), f"{options} {onward}"
        match rule:
            case Match():
                self._items.append(f"match {group} excludenl /{vim(rule.start)}/ {options}")
            case Joint():
                inner = self._rules(rule.comments, "contained")
                self._region(group, "operator", Bounds(rule.start, rule.end), inner, options)
            case Quoted():
                inner = [self._rule(rule.joint, "contained")] if rule.joint else []
                inner += [self._rule(Match(rule.escape, "escape"), "contained")] if rule.escape else []
                inner += [self._inset(rule.inset)] if rule.inset else []
                limit = "" if rule.is_multiline else _LINE_END
                self._region(group, rule.style, Bounds(rule.start, rule.end), inner, f"{limit} {options}")
            case Enclosed():
                inner = [self._group(rule.style)] if rule.is_nested else []
                for bounds in rule.bounds:
                    self._region(group, rule.style, bounds, inner, options)
                for nested, bounds in product(inner, rule.bounds):
                    self._region(nested, rule.style, bounds, inner, "contained")
        return group

    def _raw_block(self, rule: RawBlock, options: str, onward: str) -> str:
        """Each region leaves its start to the one inside it, and the innermost to a rule for the opener."""
        opener, place = self._first(Match(rule.start, rule.own.style), onward), len(self._items)
        inner, groups, regions = [opener, *self._rules(rule.rest, "contained"), self._tokens], [], []
        for level in ((rule.own,), *rule.later):
            groups.append(self._group(None))
            for start, end, style in reversed(level):
                edge = f"matchgroup={self._prefix}_{style or 'plain'}"
                bounds = f"start=/{vim(start)}/ {edge} excludenl end=/{vim(end)}/"
                contents = ",".join([self._first(Match("^.+", style)), *inner])
                regions.append(f"region {groups[-1]} {bounds} contains={contents} {options}")
            inner = groups[-1:]
        self._items[place:place] = reversed(regions)
        return ",".join(groups)

    def _first(self, rule: Match, onward: str = "") -> str:
        """For a contained item that goes before all others so far, and all ordinary ones."""
        group = self._rule(rule, "contained", onward)
        self._foremost.append(self._items.pop())
        return group

    def _inset(self, inset: Inset) -> str:
        group, inner, options = self._group(None), [self._tokens], f"{_LINE_END} contained"
        if inset.brackets:
            inner.append(self._group(None))
            self._region(inner[-1], None, Bounds(*inset.brackets), inner, options)
        self._region(group, "inset", Bounds(inset.start, inset.end), inner, options)
        return group

    def _region(
        self, group: str, edge_style: str | None, bounds: Bounds, inner: list[str], options: str
    ) -> None:
        """Only a group of their own keeps the inner items out of its edges."""
        start, end = map(vim, bounds)
        edges = f"matchgroup={self._prefix}_{edge_style or 'plain'} start=/{start}/ excludenl end=/{end}/"
        contains = f"contains={','.join(inner)} " if inner else ""
        self._items.append(f"region {group} {edges} {contains}{options}")
