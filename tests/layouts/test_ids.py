"""Layouts, callbacks and scripts agree on the ids, which each feature declares once."""

import ast
import re
from collections import defaultdict

import pytest
from support import ROOT

import layouts
from layouts.shell.ids import Family, JobIds

DECLARED = layouts.discovery.ids_by_feature()
PAGES = {page.slug: page.ids for page in layouts.discovery.pages()}


def test_a_family_derives_its_ids_from_its_name():
    assert JobIds("run").done == JobIds("run").members()["done"] == "run-done"
    assert PAGES["plant-data"].members() == {
        "page": "page-plant-data",
        "link": "link-plant-data",
        "shown": "plant-data-shown",
    }


def unknown_ids(script):
    """Each `ids.NAME`, `ids.NAME.part` or `sedcore.pages.slug` that the layouts do not declare."""
    script = re.sub(r"^\s*//.*", "", script, flags=re.MULTILINE)
    tables = {f"sedcore.ids.{feature}": DECLARED.get(feature, {}) for feature in re.findall(r"\.ids\.(\w+)", script)}
    for alias, table in re.findall(r"const (\w+) = (?:window\.)?(sedcore\.ids\.\w+);", script):
        tables[alias] = tables[table]
    tables["sedcore.pages"] = PAGES
    unknown = []
    for prefix, table in tables.items():
        owner = rf"(?:window\.)?{re.escape(prefix)}"
        uses = re.findall(rf"(?<![\w.]){owner}\.(\w+)(?:\.(\w+))?", script)
        for names in re.findall(rf"const \{{([\w, ]+)\}} = {owner};", script):
            uses += [(name.strip(), "") for name in names.split(",")]
        for name, part in uses:
            found = table.get(name)
            if found is None or (isinstance(found, Family) and part not in ("", "name", *found.members())):
                unknown.append(f"{name}.{part}".rstrip("."))
    return unknown


def test_a_mistyped_id_in_a_script_is_found():
    script = """const ids = sedcore.ids.editor; const { TAB, TABS } = ids;
        f(ids.FORM, ids.FROM, ids.RUN.done, ids.RUN.finished, sedcore.ids.shell.UNIT, sedcore.pages.nowhere.link);"""
    assert sorted(unknown_ids(script)) == ["FROM", "RUN.finished", "TABS", "UNIT", "nowhere.link"]


def test_every_id_that_a_script_uses_exists():
    found = {script.name: unknown_ids(script.read_text(encoding="utf-8")) for script in ROOT.glob("assets/**/*.js")}
    assert "editor.js" in found
    assert {name: unknown for name, unknown in found.items() if unknown} == {}


def own_constants(feature):
    """Without those that only pass on another constant."""
    tree = ast.parse((ROOT / "layouts" / feature / "ids.py").read_text(encoding="utf-8"))
    for node in tree.body:
        if isinstance(node, ast.Assign) and not isinstance(node.value, ast.Name | ast.Attribute):
            yield from (target.id for target in node.targets if target.id in DECLARED[feature])


def test_no_two_constants_share_an_id():
    holders = defaultdict(list)
    for feature, constants in DECLARED.items():
        for name in own_constants(feature):
            value = constants[name]
            for each in value.members().values() if isinstance(value, Family) else [value]:
                holders[each].append(f"{feature}.{name}")
    assert holders["run-done"] == ["editor.RUN"]
    assert {each: names for each, names in holders.items() if len(names) > 1} == {}


# The calls whose first argument is an id, or a name from which ids are derived. A Form is a constant itself.
TAKING_AN_ID = {"Input", "Output", "State", "field", "graph", "job_controls", "live", "switch", "text_box"}


def bare_ids(source):
    for node in ast.walk(ast.parse(source)):
        if isinstance(node, ast.Call):
            called = ast.unparse(node.func).rpartition(".")[2]
            given = [keyword.value for keyword in node.keywords if keyword.arg == "id"]
            for value in given + (node.args[:1] if called in TAKING_AN_ID else []):
                if isinstance(value, ast.JoinedStr) or (isinstance(value, ast.Constant) and value.value):
                    yield ast.unparse(value)


def test_a_bare_id_is_found():
    source = "html.P(id='a'); Input(f'{b}-c', 'data'); parts.graph('d', 1); State(ids.E, 'data'); html.P('f')"
    assert list(bare_ids(source)) == ["'a'", "f'{b}-c'", "'d'"]


@pytest.mark.parametrize("package", ["layouts", "callbacks"])
def test_no_module_has_a_bare_id(package):
    files = (ROOT / package).rglob("*.py")
    found = {str(file.relative_to(ROOT)): list(bare_ids(file.read_text(encoding="utf-8"))) for file in files}
    assert {name: bare for name, bare in found.items() if bare} == {}
