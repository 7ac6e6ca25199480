"""The source that a module depends on within its own package, found without running it."""

import ast
import hashlib
import sys
from collections.abc import Iterator
from functools import cache
from importlib.util import resolve_name
from pathlib import Path


def digest(module: str) -> str:
    """A hash of a loaded module and all that it imports from its package, directly or through other modules."""
    root = Path(str(sys.modules[module.partition(".")[0]].__file__)).parent
    names = [module]
    for name in names:
        names += [imported for imported in _imports(root, name) if imported not in names]
    content = hashlib.sha256()
    for name in names:
        content.update(name.encode() + b"\0" + _read(root, name) + b"\0")
    return content.hexdigest()[:16]


@cache
def _file(root: Path, module: str) -> Path | None:
    package, *parts = module.split(".")
    base = root.joinpath(*parts)
    candidates = (base / "__init__.py", base.with_name(f"{base.name}.py")) if package == root.name else ()
    return next((path for path in candidates if path.is_file()), None)


@cache
def _read(root: Path, module: str) -> bytes:
    file = _file(root, module)
    return file.read_bytes() if file else b""


@cache
def _imports(root: Path, module: str) -> list[str]:
    is_package = Path(str(_file(root, module))).name == "__init__.py"
    package = module if is_package else module.rpartition(".")[0]
    found = set()
    for node in _statements(ast.parse(_read(root, module))):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), package)
            # A name that is no submodule is defined in the origin, or re-exported by it.
            submodules = (f"{origin}.{alias.name}" for alias in node.names)
            found |= {name if _file(root, name) else origin for name in submodules}
    return sorted(name for name in found if _file(root, name))


def _statements(node: ast.AST) -> Iterator[ast.AST]:
    """At any depth. Expressions hold no imports, and are most of the tree."""
    for child in ast.iter_child_nodes(node):
        if not isinstance(child, ast.expr):
            yield child
            yield from _statements(child)
