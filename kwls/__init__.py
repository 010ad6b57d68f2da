"""A language server for extensible keyword languages.

The names in `__all__` are the Python API, which docs/api.md describes. All modules under `kwls` are private.
"""

__version__ = "0.1.0"

__all__ = [
    "Declaration",
    "Diagnostic",
    "Error",
    "Expression",
    "GrammarError",
    "Hole",
    "Keyword",
    "Language",
    "Node",
    "Pattern",
    "Program",
    "ProgramError",
    "Span",
    "Statement",
    "Token",
    "load",
    "walk",
]

# Every command imports this module, so it imports nothing until asked, not even `typing`.
TYPE_CHECKING = False
if TYPE_CHECKING:
    from kwls.api.errors import Diagnostic, Error, GrammarError, ProgramError, Span
    from kwls.api.nodes import Declaration, Expression, Hole, Keyword, Node, Pattern, Statement, Token, walk
    from kwls.api.programs import Language, Program, load
else:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from kwls.api import errors, nodes, programs

        home = next(module for module in (errors, nodes, programs) if hasattr(module, name))
        return globals().setdefault(name, getattr(home, name))

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
