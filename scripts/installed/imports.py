"""Run by the installed Python: every package that Sedcore imports is there, even one imported inside a function."""

import ast
from importlib.metadata import distribution
from importlib.util import find_spec


def imported_by(source: str) -> set[str]:
    names = set()
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Import):
            names |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom) and node.module and not node.level:
            names.add(node.module)
    # These two are imported by their bare names only in a checkout.
    return {name.partition(".")[0] for name in names} - {"callbacks", "layouts"}


if __name__ == "__main__":
    modules = [file for file in distribution("sedcore").files or () if file.suffix == ".py"]
    assert modules
    missing = [
        f"{module} imports {name}"
        for module in modules
        for name in imported_by(module.read_text(encoding="utf-8"))
        if not find_spec(name)
    ]
    assert not missing, f"Not among the dependencies: {missing}"
