"""What the stages promise each other."""

from random import Random

import pytest

from kwls.analysis.checking.checker import Checker
from kwls.analysis.incremental.document import Document
from kwls.analysis.queries.copies import edited_copies
from kwls.analysis.queries.diagnostics import diagnostics_of
from kwls.analysis.statements.parser import Parser
from kwls.analysis.symbols.resolver import Resolver
from kwls.text.paths import identity
from kwls_parsers.keywords import Frame
from tests.analysis.editing import LAYOUT_MATERIALS, MATERIALS, TYPED_MATERIALS, Session
from tests.robustness.editor import CAPABILITIES, ask, requests_at
from tests.server.clients import LocalClient

ALL_MATERIALS = MATERIALS | LAYOUT_MATERIALS | TYPED_MATERIALS


def settled(name, seed, folder, length=20):
    """The first document of a random project."""
    session = Session(Random(f"{name} {seed}"), ALL_MATERIALS[name], identity(folder), length)
    return session.workspace.document(next(iter(session.texts)))


def summary(meaning):
    problems = [problem[:4] for problem in meaning.problems]
    declared = [(each.start, each.holder, each.signature) for each in meaning.declared]
    used = {(each.chunk, each.start) for each in meaning.used}
    posted = [*meaning.facts], meaning.constraints, meaning.starts_unit
    return problems, declared, used, set(meaning.reads), set(meaning.missing), meaning.bindings, posted


@pytest.mark.parametrize("name", ALL_MATERIALS)
def test_checking_a_stored_syntax_gives_what_one_pass_gave(name, tmp_path):
    compared = 0
    for seed in range(4):
        document = settled(name, seed, tmp_path)
        checker = Checker(Resolver(document.tables))
        parser = Parser(checker)
        for chunk in document.chunks:
            syntax = parser.parse(chunk, chunk.text, chunk.entry, document.scopes_of(chunk)).syntax
            meaning = checker.finish(syntax)
            if not meaning.needs_parser:
                again = Checker(Resolver(document.tables)).check(chunk, syntax)
                assert summary(again) == summary(meaning), chunk.text
                compared += bool(syntax.steps)
    assert compared > 10


CACHES = ("by_scope", "grouped_at", "memos", "places", "source", "_solutions")


def state_of(document):
    """By its identity, each object of a document's analysis with all that it refers to."""
    found, pending = {}, [document.tables, document.scheduler]
    while pending:
        each = pending.pop()
        if isinstance(each, dict):
            parts = [*each, *each.values()]
        elif isinstance(each, list | tuple | set):
            parts = list(each)
        elif isinstance(each, Frame) or type(each).__module__.startswith("kwls.analysis"):
            slots = (name for owner in type(each).__mro__ for name in getattr(owner, "__slots__", ()))
            names = (name for name in (*slots, *getattr(each, "__dict__", ())) if name not in CACHES)
            parts = [getattr(each, name, None) for name in names]
        else:
            continue
        if id(each) not in found:
            found[id(each)] = (each, list(map(id, parts)), parts)
            pending += parts
    return found


@pytest.mark.parametrize("name", ALL_MATERIALS)
def test_no_request_changes_the_analysis(name, tmp_path):
    rng, material, client = (
        Random(name),
        ALL_MATERIALS[name],
        LocalClient().initialize(capabilities=CAPABILITIES),
    )
    for file, text in material.fixtures:
        (tmp_path / file).write_text(text)
    texts = {identity(tmp_path / file): material.text(rng, 12) for file in material.files}
    for path, text in texts.items():
        client.open(path, text)
    client.settle()
    path, documents = next(iter(texts)), client.session.workspace.documents
    lines = texts[path].split("\n")
    before = state_of(documents[path])
    for number in rng.sample(range(len(lines) - 1), 6):
        word = rng.choice(("b", "UP", "Q", "30"))
        for request in requests_at(path, number, rng.randint(0, len(lines[number])), word).items():
            ask(client, *request)
            after = state_of(documents[path])
            changed = [each for key, (each, parts, _) in before.items() if after.get(key, [0, 0])[1] != parts]
            assert changed == [], request


@pytest.mark.parametrize("name", ALL_MATERIALS)
def test_an_edited_copy_has_the_errors_of_the_whole_edited_text(name, tmp_path):
    def errors(document):
        return [each for each in diagnostics_of(document) if each.severity == "error"]

    rng, left_out = Random(name), 0
    for seed in range(6 if name in MATERIALS else 40):
        whole = settled(name, seed, tmp_path, 12)
        document = Document(whole.path, whole.language, whole.text, whole.rule)
        document.work()
        old, new = rng.sample(rng.choice(([" a", " b", " c"], ["GO", "UP", "TRY"], [" I", " J", " B"])), 2)
        lines = {number: line.text.replace(old, new) for number, line in enumerate(document.lines)}
        if any(old in chunk.text or new in chunk.text for chunk in document.chunks):
            (copy,) = edited_copies([document], {document: lines}, {old, new})
            fresh = Document(whole.path, whole.language, copy.text, whole.rule)
            fresh.work()
            assert errors(copy) == errors(fresh), copy.text
            left_out += len(fresh.chunks) - len(copy.chunks)
    assert bool(left_out) != document.language.reads_other_files
