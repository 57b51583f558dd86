"""Whatever is printed can be typed back, and means the same."""

import json
import re

import numpy as np
import pytest
from support import CASES, run_command

import sedcore
from sedcore.editing.draft import Context, draft_of, with_unit
from sedcore.model.display import UNIT_SYSTEMS
from sedcore.model.quantities.numbers import duration_text, rounded, split_number


def test_every_printed_number_reads_back():
    for value in [*10 ** np.random.default_rng(1).uniform(-6, 11, 2000), 999.6, 1182, 9999.6, 12500, -1182]:
        assert split_number(rounded(value))[0] == pytest.approx(value, rel=5e-3)
    assert split_number(duration_text(1182.5 * 86400)) == (1182.5, "d")
    assert [rounded(value) for value in (1182, 9999.6, 1496000)] == ["1182", "10\u00a0000", "1\u00a0496\u00a0000"]


@pytest.mark.parametrize("system", UNIT_SYSTEMS)
@pytest.mark.parametrize("kind", ["length", "area", "mass", "flow", "solids_rate", "pressure", "dose"])
def test_a_printed_value_is_taken_by_a_field_with_or_without_its_unit(system, kind):
    context = Context.of(draft_of(sedcore.preset()), system)
    display = context.display
    for shown in (1182, 25_400):
        printed = display.text(kind, display.to_si(kind, shown))
        for text in (printed, printed.removesuffix(display.unit(kind))):
            assert split_number(context.shown(with_unit(text, display.units[kind]), kind)) == (shown, "")


def test_a_comma_before_three_digits_is_still_refused():
    with pytest.raises(ValueError, match=r"ambiguous. Write 1182 or 1\.182"):
        split_number("1,182 m3/h")


def test_a_flag_takes_what_a_command_printed(capsys):
    file, density = CASES / "tailings-pump-trip.toml", ("--underflow-concentration", "57 %w/w")
    assert run_command("pump-for-density", file, *density, "--feed-solids", "1000 t/h") == 0
    printed = re.search(r'"answer": "Pump (\S+ \S+)', capsys.readouterr().out)[1]
    assert printed == "1125 m³/h"
    assert run_command("steady", file, "--feed-solids", "1000 t/h", "--underflow", printed) == 0
    assert "57.0 %w/w" in json.dumps(json.loads(capsys.readouterr().out))
