"""Each public name has a numpydoc docstring, and every example in the library runs."""

import doctest
import importlib
import inspect
import re

import pytest
from support import EXAMPLE_SITE, ROOT

import sedcore
from sedcore.presets.examples import example_file

PUBLIC = {
    f"{module.__name__}.{name}": value
    for module in (sedcore, sedcore.figures)
    for name in module.__all__
    if callable(value := getattr(module, name))
}
WITH_EXAMPLES = [
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__")
    for path in sorted((ROOT / "sedcore").rglob("*.py"))
    if ">>>" in path.read_text(encoding="utf-8")
]
_fits = []


def fit_of_the_jar(tests):
    """Three examples fit the same file, and a fit takes seconds."""
    if not _fits:
        _fits.append(PUBLIC["sedcore.fit_cylinder_tests"](tests))
    return _fits[0]


@pytest.mark.parametrize("name", PUBLIC)
def test_a_public_name_has_an_example_and_describes_each_parameter(name):
    text = inspect.getdoc(PUBLIC[name])
    assert "Examples\n--------\n" in text
    if inspect.isfunction(PUBLIC[name]):
        section = text.partition("Parameters\n----------\n")[2].partition("\n---")[0]
        described = {word for line in re.findall(r"^\S[^:\n]*", section, re.M) for word in re.findall(r"\w+", line)}
        parameters = inspect.signature(PUBLIC[name]).parameters.values()
        assert {each.name for each in parameters if each.kind != each.VAR_KEYWORD} - described == set()
        assert "Returns\n-------\n" in text or inspect.signature(PUBLIC[name]).return_annotation is None


@pytest.mark.slow
@pytest.mark.parametrize("module", WITH_EXAMPLES)
def test_examples_print_what_they_show(module, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "jar.csv").write_text("Time (min),Height (mm)\n0,350\n1,240\n2,150\n5,125\n20,118\n")
    (tmp_path / "site.toml").write_text(EXAMPLE_SITE)
    (tmp_path / "export.csv").write_bytes(example_file("synthetic-historian.csv"))
    monkeypatch.setattr(sedcore, "fit_cylinder_tests", fit_of_the_jar)
    outcome = doctest.testmod(importlib.import_module(module))
    assert outcome.attempted > 0
    assert outcome.failed == 0
