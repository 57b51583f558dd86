"""Finds words that could not be translated. Give it files or folders; with none, it reads all the source.

The rules are in docs/architecture.md, under "Words".
"""

import ast
import re
import sys
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).parents[1]
SOURCE = ("sedcore", "callbacks", "layouts")
# The command line's help and the migrations stay in English.
_ENGLISH_ONLY = ("sedcore/cli/", "sedcore/service/storage/migrations/")
_EXEMPTION = "# untranslated:"

_TRANSLATING = {"gettext", "ngettext", "pgettext"}
_MARKING = _TRANSLATING | {"N_"}
# Calls, and keywords, whose text no user reads as a sentence.
_LOGGING = {"debug", "info", "warning", "error", "exception"}
_PATTERNS = {"compile", "match", "fullmatch", "search", "sub", "findall", "finditer"}
_FOR_PROGRAMS = {
    "AssertionError",
    "NotImplementedError",
    "RuntimeError",
    "ParamSpec",
    "TypeVar",
    "exec_driver_sql",
    "strftime",
}
_NOT_FOR_READERS = _LOGGING | _PATTERNS | _FOR_PROGRAMS
_STYLE_KEYWORDS = {"className", "style"}
_RESHAPING = {"lower", "capitalize", "title", "removeprefix", "removesuffix", "replace"}
# Two words in a row, a word beside a placeholder, or a capitalised word.
_WORDS = re.compile(r"[A-Za-z]{2,},? [a-z]{2,}|[a-z]{4,} \0|\0 [a-z]{4,}|^[A-Z][a-z]{2,}($|[ .:,])")


def _called(node: ast.AST) -> str:
    if not isinstance(node, ast.Call):
        return ""
    return node.func.attr if isinstance(node.func, ast.Attribute) else getattr(node.func, "id", "")


def _literal_text(node: ast.AST) -> str | None:
    if isinstance(node, ast.JoinedStr):
        return "".join(str(part.value) if isinstance(part, ast.Constant) else "\0" for part in node.values)
    return node.value if isinstance(node, ast.Constant) and isinstance(node.value, str) else None


def _children(node: ast.AST) -> Iterator[ast.AST]:
    """Without docstrings, annotations and the text of a marked message."""
    if isinstance(node, ast.Expr) and isinstance(node.value, ast.Constant):
        return
    for field, value in ast.iter_fields(node):
        for child in value if isinstance(value, list) else [value]:
            is_message = field == "args" and _called(node) in _MARKING and isinstance(child, ast.Constant)
            if isinstance(child, ast.AST) and field not in ("annotation", "returns") and not is_message:
                yield child


def _is_for_programmers(node: ast.AST) -> bool:
    if isinstance(node, ast.Assign):
        return getattr(node.targets[0], "id", "") == "__all__"
    return isinstance(node, ast.FunctionDef) and node.name == "__repr__"


def _faults(node: ast.AST, in_function: bool) -> Iterator[tuple[ast.AST, str]]:
    if _is_for_programmers(node):
        return
    if _called(node) in _NOT_FOR_READERS or (isinstance(node, ast.keyword) and node.arg in _STYLE_KEYWORDS):
        return
    if (text := _literal_text(node)) is not None and _WORDS.search(text):
        yield node, f"not marked for gettext: {text[:60].replace(chr(0), '{}')!r}"
        return
    if _called(node) in {*_TRANSLATING, "translated"} and not in_function:
        yield node, "translated on import, before the reader is known; mark it with N_"
    if isinstance(node, ast.BinOp) and {_called(node.left), _called(node.right)} & _MARKING:
        yield node, "spliced; make it one message with placeholders"
    if _called(node) in _RESHAPING and _called(getattr(node.func, "value", None)) in _MARKING:
        yield node, "reshaped after translation; write the form that is needed"
    for child in _children(node):
        yield from _faults(child, in_function or isinstance(node, ast.FunctionDef | ast.Lambda))


def _exempt_lines(tree: ast.AST, lines: list[str]) -> set[int]:
    """The comment covers its own line, and the whole of a simple statement that starts on it or just below it."""
    exempt = {number for number, line in enumerate(lines, 1) if _EXEMPTION in line}
    heading = exempt | {number + 1 for number in exempt if lines[number - 1].lstrip().startswith("#")}
    for node in ast.walk(tree):
        if isinstance(node, ast.Assign | ast.AnnAssign | ast.Expr | ast.Return) and node.lineno in heading:
            exempt.update(range(node.lineno, node.end_lineno + 1))
    return exempt


def faults_in(source: str) -> list[tuple[int, str]]:
    """Each fault's line and cause."""
    tree = ast.parse(source)
    exempt = _exempt_lines(tree, source.splitlines())
    return [
        (node.lineno, cause)
        for node, cause in _faults(tree, in_function=False)
        if exempt.isdisjoint(range(node.lineno, node.end_lineno + 1))
    ]


def main(places: list[str]) -> int:
    found = 0
    for place in [Path(each).resolve() for each in places] or [ROOT / each for each in SOURCE]:
        for file in sorted(place.rglob("*.py")) if place.is_dir() else [place]:
            name = file.relative_to(ROOT).as_posix()
            if not name.startswith(_ENGLISH_ONLY):
                for line, cause in faults_in(file.read_text(encoding="utf-8")):
                    print(f"{name}:{line}: {cause}")
                    found += 1
    return 1 if found else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
