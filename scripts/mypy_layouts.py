"""A mypy plugin that says what layouts/__init__.py does at run time: it imports every module below it.

So mypy checks a call such as `layouts.steady.capacity.table(...)` although no file lists that module.
"""

from pathlib import Path

from mypy.nodes import MypyFile
from mypy.plugin import Plugin, ReportConfigContext

ROOT = Path(__file__).parents[1]
_PACKAGE = "layouts"
_PRIORITY = 10  # that of an ordinary import
_NO_LINE = -1


def _modules() -> list[str]:
    paths = (file.relative_to(ROOT).with_suffix("") for file in (ROOT / _PACKAGE).rglob("*.py"))
    return sorted({".".join(path.parts).removesuffix(".__init__") for path in paths} - {_PACKAGE})


class _Layouts(Plugin):
    def get_additional_deps(self, file: MypyFile) -> list[tuple[int, str, int]]:
        return [(_PRIORITY, name, _NO_LINE) for name in _modules()] if file.fullname == _PACKAGE else []

    def report_config_data(self, ctx: ReportConfigContext) -> list[str] | None:
        """What mypy has cached of the package is outdated once a module is added."""
        return _modules() if ctx.id == _PACKAGE else None


def plugin(version: str) -> type[Plugin]:
    return _Layouts
