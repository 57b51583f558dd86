"""Everything that users may rely on, a line each. Run this file to rewrite compatibility/public.txt."""

import contextlib
import inspect
import io
import json
import re
import tempfile
import typing
from pathlib import Path

import typer
from support import ROOT, run_command
from visitors import Plant

import app
import sedcore
from layouts.discovery import pages
from sedcore import cli
from sedcore.analysis.calibration.lab.cylinder import CylinderTests
from sedcore.analysis.calibration.lab.outcome import CylinderFit
from sedcore.analysis.calibration.lab.ranges import Parameter
from sedcore.analysis.calibration.plant.data import PlantData
from sedcore.analysis.calibration.replay.outcome import Replay
from sedcore.analysis.calibration.setup.outcome import SetUp
from sedcore.analysis.exact.solution import ExactSolution
from sedcore.analysis.planning.plan import PlanStep, ShiftPlan
from sedcore.analysis.ranges.spread import Range
from sedcore.analysis.runs.accuracy import AccuracyCheck
from sedcore.analysis.runs.worth import Worth
from sedcore.analysis.steady.capacity import Limit
from sedcore.analysis.steady.operating_chart import OperatingChart
from sedcore.analysis.steady.plant_capacity import PlantCapacity
from sedcore.analysis.steady.questions import Answer
from sedcore.analysis.steady.sizing import Sizing, SizingInputs
from sedcore.analysis.steady.state_point import ClarifierInputs, StatePoint
from sedcore.analysis.studies.setting import Setting
from sedcore.analysis.studies.upsets import UPSETS
from sedcore.analysis.tracking.tracking import Tracking
from sedcore.model.errors import Problem
from sedcore.model.materials.compression import CompressionLaw
from sedcore.model.materials.material import Material
from sedcore.model.materials.settling import SettlingLaw
from sedcore.model.operating.initial import Snapshot
from sedcore.model.operating.schedule import Column, Columns
from sedcore.model.section import Law, Section
from sedcore.presets.examples import example_file
from sedcore.text.runs.key_figures import key_figures
from sedcore.text.runs.verdict import Verdict
from sedcore.training.debrief import Debrief
from sedcore.training.drill import MARK_KEYS, Drill, read_drill, shipped_drills
from sedcore.training.faults import FAULTS
from sedcore.training.instruments import QUANTITIES
from sedcore.training.scoring import try_out
from sedcore.training.shift import Shift
from sedcore.training.site.incident import incident_drill
from sedcore.training.site.standard import drills_for

LIST = ROOT / "tests" / "compatibility" / "public.txt"
FORMAT_1 = LIST.parent / "format-1"

# The members that docs/python-api.md promises. Those of the classes in CONSTRUCTED include the constructor.
MEMBERS = {
    sedcore.Scenario: "name material from_dict to_dict replace without_clock_times unit",
    sedcore.InputError: "problems source",
    Problem: "place where message",
    sedcore.Result: "scenario trends profiles summary series times heights concentration duty_at range estimated_error "
    "units",
    sedcore.Simulation: "scenario time finished advance result to_bytes from_bytes",
    sedcore.Engine: "scenario time finished heights profile advance set_inputs set_material set_profile copy read now "
    "result",
    Verdict: "headline detail abnormal caution",
    AccuracyCheck: "settled conclusion",
    ExactSolution: "concentration upper_discontinuity lower_discontinuity characteristics case p q t0 t1 t2 t2_5 t3 "
    "meeting_time final_level peak_concentration inflection_concentration tangent_concentration critical_concentration",
    sedcore.Duty: "of_first_row feed_concentration overflow",
    sedcore.SteadyState: "scenario duty regime admissible underflow_concentration overflow_concentration bed_level "
    "inventory heights concentration",
    Answer: "met state limit range sentence summary",
    Range: "count values bands next_test",
    Limit: "kind height concentration value",
    OperatingChart: "summary",
    Sizing: "scenario range summary",
    StatePoint: "scenario outcome summary",
    sedcore.Axis: "over",
    sedcore.Sweep: "table verdict figures",
    Setting: "factor scenario result range verdict summary",
    PlantCapacity: "most total best_split without with_one_out today range verdict summary",
    Worth: "difference per_day per_year verdict summary",
    ShiftPlan: "steps feed_cut result unplanned scenario verdict summary",
    PlanStep: "time pump dose",
    Tracking: "forecasts states scenario verdict summary",
    sedcore.Site: "from_dict to_dict",
    SetUp: "plant site evidence findings capacity next_tests verdict summary",
    CylinderTests: "notes",
    CylinderFit: "material parameters rms verdict summary",
    Parameter: "key value low high determined",
    Material: "label to_dict members with_ensemble",
    PlantData: "scenario duration start verdict summary",
    Replay: "result checked_material comparison verdict summary what_if",
}
CONSTRUCTED = (sedcore.Simulation, sedcore.Engine, sedcore.Duty)
KEYWORDS = {"size_thickener": SizingInputs, "state_point": ClarifierInputs}
# What each command is asked, so that it prints every key that it has.
JSON_COMMANDS = {
    "steady": ["--underflow", "300 m3/h"],
    "pump-for-density": ["--underflow-concentration", "60 %w/w"],
    "most-throughput": ["--underflow-concentration", "57 %w/w"],
    "highest-density": [],
    "match-bed-level": ["--bed-level", "3 m"],
    "operating-chart": ["--points", 2],
    "size": [],
    "find-setting": [],
    "plan": ["--steps", 1, "--for", "1 h"],
}
RANGED_COMMANDS = JSON_COMMANDS.keys() - {"operating-chart", "plan"}
CLARIFIER = ["--svi=150 mL/g", "--mlss=3 g/L", "--flow=2000 m3/h", "--return-flow=600 m3/h", "--area=1414 m2"]


def _signature(function):
    signature = inspect.signature(function)
    bare = [each.replace(annotation=each.empty) for name, each in signature.parameters.items() if name != "self"]
    return str(signature.replace(parameters=bare, return_annotation=signature.empty))


def python_names():
    for module in (sedcore, sedcore.figures):
        for name in module.__all__:
            value = getattr(module, name)
            called = value in CONSTRUCTED if inspect.isclass(value) else callable(value)
            yield f"{module.__name__}.{name}{_signature(value) if called else ''}"
    for function, keywords in KEYWORDS.items():
        yield from (f"sedcore.{function} keyword {key}" for key in keywords.model_fields)
    # Some classes set their attributes only as they are made.
    batch = sedcore.preset("bcd-2-case-l-fading")
    made = {
        type(each): each
        for each in (sedcore.InputError([]), sedcore.Simulation(batch), sedcore.Engine(batch), ExactSolution(batch))
    }
    for kind, names in MEMBERS.items():
        for name in names.split():
            member = None if name in inspect.get_annotations(kind) else getattr(made.get(kind, kind), name)
            is_method = inspect.isfunction(member) or inspect.ismethod(member)
            yield f"{kind.__name__}.{name}{_signature(member) if is_method else ''}"
    yield from (f"preset {name}" for name in sedcore.preset_names())
    yield from (f"upset {name}" for name in UPSETS)
    yield from (f"key figure {key}" for key in key_figures([sedcore.load(FORMAT_1 / "clarifier.toml")]))


def _choices(annotation):
    return typing.get_args(annotation) if typing.get_origin(annotation) is typing.Literal else ()


def commands(command=None, path="sedcore"):
    command = command or typer.main.get_command(cli.app)
    yield " ".join([path, *(each.name.upper() for each in command.params if each.param_type_name == "argument")])
    for option in (each for each in command.params if each.param_type_name == "option"):
        for flag in (*option.opts, *option.secondary_opts):
            yield from (
                f"{path} {flag} {choice}".strip() for choice in _choices(option.type_descriptor.annotation) or [""]
            )
    for name, inner in getattr(command, "commands", {}).items():
        yield from commands(inner, f"{path} {name}")


def _sections(annotation):
    if inspect.isclass(annotation) and issubclass(annotation, Section):
        return [annotation]
    return [section for inner in typing.get_args(annotation) for section in _sections(inner)]


def scenario_keys(section=sedcore.Scenario, path=""):
    """A law's keys stand under its name, and the column form of a table under "columns"."""
    for key, field in section.model_fields.items():
        yield f"{path}{key}"
        # A site's or a unit's vessel, limits and equipment are the scenario's own tables.
        shared = path in ("site.", "units.") and key in (*sedcore.Scenario.model_fields, "initial")
        shared |= section is Drill and key == "plant"
        for inner in [] if shared else _sections(field.annotation):
            if inner in (SettlingLaw, CompressionLaw):
                for name, law in inner.registry.items():
                    yield from scenario_keys(law, f"{path}{key}.{name}.")
            elif inner is not Column:
                yield from scenario_keys(inner, f"{path}{key}.{'columns.' * (inner in (Columns, Snapshot))}")


def keys_used(section, path=""):
    """The keys that a scenario gives, named as in `scenario_keys`."""
    for key in section.model_fields_set:
        yield f"{path}{key}"
        value = getattr(section, key)
        for inner in value if isinstance(value, tuple) else [value]:
            if isinstance(inner, Section) and not isinstance(inner, Column):
                form = f"{inner.law}." if isinstance(inner, Law) else "columns." * isinstance(inner, Columns | Snapshot)
                yield from keys_used(inner, f"{path}{key}.{form}")


def _json_keys(value, path=""):
    for key, inner in value.items() if isinstance(value, dict) else ():
        yield f"{path}{key}"
        # Which milestones a run reaches is data; their names are among the key figures.
        for item in inner if isinstance(inner, list) else [inner] * (key not in ("milestones_s", "milestones")):
            yield from _json_keys(item, f"{path}{key}.")


def _printed(*arguments):
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert run_command(*arguments) == 0, arguments
    return printed.getvalue()


def outputs(folder):
    plant, export, tests = folder / "plant.toml", folder / "export.csv", folder / "tests.csv"
    sedcore.save(sedcore.preset("tailings-steady"), plant)
    export.write_bytes(example_file("synthetic-historian.csv"))
    tests.write_text("Time (min),Height 220 g/L (mm)\n0,350\n1,240\n2,150\n5,125\n20,118\n")
    for name, options in JSON_COMMANDS.items():
        yield from (f"{name} prints {key}" for key in _json_keys(json.loads(_printed(name, plant, *options))))
    ranged = FORMAT_1.parent / "added" / "ensemble.toml"
    for name in RANGED_COMMANDS:
        printed = json.loads(_printed(name, ranged, *JSON_COMMANDS[name]))
        yield from (f"{name} prints {key}" for key in _json_keys(printed))
    yield from (f"state-point prints {key}" for key in json.loads(_printed("state-point", *CLARIFIER)))
    runs = [("run", path) for path in (*FORMAT_1.glob("*.toml"), ranged)]
    runs += [("track", plant, export)]
    for command, *arguments in (*runs, ("replay", plant, export, "--no-fit"), ("fit", tests, "--solids-density", 2.7)):
        out = Path(tempfile.mkdtemp(dir=folder))
        _printed(command, *arguments, "--out", out)
        for file in out.iterdir():
            yield f"{command} writes {file.name}"
            text, named_by_run = (
                file.read_text(),
                command == "replay" and file.stem in ("trends", "profiles", "summary"),
            )
            if file.suffix != ".toml" and not named_by_run:
                keys = _json_keys(json.loads(text)) if file.suffix == ".json" else text.partition("\n")[0].split(",")
                yield from (f"{command} writes {file.name} {key}" for key in keys)


def dashboard(folder):
    """Its flags, its pages, and the addresses that do not start with "_"."""
    server = typer.Typer(add_completion=False)
    server.command()(app.serve)
    yield from commands(typer.main.get_command(server), "sedcore-dashboard")
    yield from (f"page /{page.slug}" for page in pages())
    for rule in Plant(folder).app.server.url_map.iter_rules():
        if not rule.rule.startswith(("/_", "/<", "/assets", "/static")):
            yield from (f"route {method} {rule.rule}" for method in rule.methods - {"HEAD", "OPTIONS"})


def drills():
    """The format, and the names that docs/training.md gives."""
    yield from (f"drill {key}" for key in scenario_keys(Drill))
    for kind, names in {
        "fault": FAULTS,
        "mark": MARK_KEYS,
        "quantity": QUANTITIES,
        "shipped": shipped_drills(),
    }.items():
        yield from (f"drill {kind} {name}" for name in names)
    for each in (read_drill, try_out, Shift, Debrief, drills_for, incident_drill):
        yield f"{each.__module__}.{each.__name__}{_signature(each)}"


def surface():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        keys = (f"scenario {key}" for key in scenario_keys())
        parts = (python_names(), commands(), keys, outputs(folder), dashboard(folder / "data"), drills())
        return [line for part in parts for line in sorted(set(part))]


def outgrown(listed, found):
    """The listed signatures that now go on with further optional arguments, and so take every call that they did."""
    grown = {
        line[: added.start()] + ")"
        for line in found
        for added in re.finditer(r"(, |(?<=\())(?=(\w+=[^,]+(, |\)$))+$)", line)
    }
    return set(listed) & grown


if __name__ == "__main__":
    found = surface()
    for earlier in sorted(outgrown(LIST.read_text(encoding="utf-8").splitlines(), found), reverse=True):
        found.insert(next(index for index, line in enumerate(found) if line.startswith(earlier[:-1])), earlier)
    LIST.write_text("\n".join(found) + "\n", encoding="utf-8")
