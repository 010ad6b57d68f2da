"""What a tree's affixes mean, worked out directly from the author's rules."""

from kwls_parsers import build_tree
from kwls_parsers.affix import ANY, Failure, Variable, affix, unify
from kwls_parsers.affix.grammar import variables


def evaluate(grammar, derivation, texts, inherited, host):
    failures = []

    def visit(tree, given):
        rule, values, own = grammar.rules[tree.rule], {}, []

        def build(term):
            if isinstance(term, Variable):
                return values.get(term.name, ANY)
            return affix(term.name, *map(build, term.args))

        def apply(term):
            if isinstance(term, Variable):
                return build(term)
            return passes_on[term] if term in passes_on else affix(term.name, *map(apply, term.args))

        def bind(term, value):
            if not isinstance(term, Variable):
                return all(map(bind, term.args, value.args))
            if (both := unify(build(term), value)) is not None:
                values[term.name] = both
            return both is not None

        def receive(terms, found, position, span):
            waiting = []
            for term, value in zip(terms, found, strict=False):
                if isinstance(term, Variable) and term.name not in values:
                    values[term.name] = value
                else:
                    waiting.append((term, value))
            for term, value in waiting:
                both = unify(value, build(term))
                if both is None or not bind(term, both):
                    own.append(Failure(tree.rule, position, *span, value, build(term)))
                    values.update(dict.fromkeys(variables(term), ANY))

        patterns, results = grammar.split(rule.head)
        whole, children, blameless = (tree.start, tree.stop), iter(tree.children), set(variables(*patterns))
        receive(patterns, given, -1, whole)
        # A left-recursive call gets the head's own affix wherever it repeats the head's form.
        pairs = zip(patterns, given, strict=True) if grammar.is_left_recursive(rule) else ()
        passes_on = {term: value for term, value in pairs if not isinstance(term, Variable)}
        for position, call in enumerate(rule.body):
            applied, defining = grammar.split(call)
            arguments = tuple(map(apply, applied))
            if call.symbol not in grammar.predicates:
                passes_on.clear()
            if call.symbol in grammar.predicates:
                found, span = grammar.predicates[call.symbol].function(host, *arguments), whole
                if found is None:
                    own.append(Failure(tree.rule, position, *whole, arguments, None))
                    found = [ANY] * len(defining)
                    if not defining:
                        values.update(dict.fromkeys(set(variables(*applied)) - blameless, ANY))
            elif isinstance(child := next(children), int):
                found, span = (texts[child], child), (child, child + 1)
                blameless.update(variables(*defining))
            else:
                found, span = visit(child, arguments), (child.start, child.stop)
            receive(defining, found, position, span)
        failures.extend(own)
        return tuple(map(build, results))

    return visit(build_tree(grammar.skeleton, derivation), inherited), failures
