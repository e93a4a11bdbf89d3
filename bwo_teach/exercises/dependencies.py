"""Which names a notebook's code sets and reads, and so which other code it needs."""

import ast
import symtable
from collections.abc import Callable, Iterable


def parse(source: str) -> list[ast.stmt]:
    """Return a cell's statements, with IPython's own syntax turned into Python."""
    try:
        from IPython.core.inputtransformer2 import TransformerManager
    except ImportError:  # then no cell holds IPython's own syntax
        return ast.parse(source).body

    if source.startswith(("%%time\n", "%%capture")):  # these run their cell as usual
        source = source.partition("\n")[2]
    source = "\n".join(line.removeprefix("%time ") for line in source.splitlines())
    return ast.parse(TransformerManager().transform_cell(source)).body


def linked(places: Iterable[int], needs: Callable[[int], Iterable[int]]) -> list[int]:
    """Return these places, those that they need, those that those need, and so on, in order."""
    found = list(places)
    for place in found:  # the list grows as we go
        found += set(needs(place)).difference(found)
    return sorted(found)


def changes(statement: ast.stmt, modules: set[str]) -> set[str]:
    """Return the names that a statement sets. A call such as ``k.fill(2)`` may change ``k``."""
    match statement:
        case ast.Expr(ast.Call(ast.Attribute(ast.Name(owner)))) if owner not in modules:
            return {owner}
    return writes(statement)


def reads(statement: ast.stmt) -> set[str]:
    """Return the notebook's names that a statement, or a function in it, looks up."""
    try:
        scopes = [symtable.symtable(ast.unparse(statement), "", "exec")]
    except SyntaxError:
        return set()
    for scope in scopes:
        scopes += scope.get_children()
    symbols = (symbol for scope in scopes for symbol in scope.get_symbols())
    # A name that is only counted up, as in `global calls; calls += 1`, is not "referenced".
    used = (s for s in symbols if s.is_global() and (s.is_referenced() or s.is_declared_global()))
    return {symbol.get_name() for symbol in used}


def writes(node: ast.AST) -> set[str]:
    """Return the names that a statement binds, or whose contents it changes."""
    match node:
        case ast.FunctionDef(name=name) | ast.ClassDef(name=name):
            return {name}
        case ast.alias():
            return {node.asname or node.name.partition(".")[0]}
        case ast.Name(id=name, ctx=ast.Store()):
            return {name}
        case ast.Subscript(value=ast.Name(id=name), ctx=ast.Store()):
            return {name}
        case ast.Attribute(value=ast.Name(id=name), ctx=ast.Store()):
            return {name}
        case ast.Attribute(value=ast.Name(id=name), attr="append" | "extend"):  # as in a loop
            return set() if name == "np" else {name}
        case ast.Lambda() | ast.comprehension():
            return set()
    return {name for child in ast.iter_child_nodes(node) for name in writes(child)}
