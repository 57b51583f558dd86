import io
from datetime import datetime

import openpyxl
import pandas as pd
import pytest
from support import CASES, run_command, t1

import sedcore


@pytest.mark.slow
def test_the_workbook_has_numbers_in_the_users_units_and_text_as_text():
    texts = {"name": "=1+1", "description": "bell\x07", "operation.start": "2026-01-05 22:00"}
    result = sedcore.simulate(t1({"at": "1 h", "underflow": "0 m3/h"}, duration="8 h", **texts))
    content = io.BytesIO(sedcore.workbook_bytes(result, "us"))
    book = openpyxl.load_workbook(content)
    assert (book["Summary"]["B1"].value, book["Summary"]["B1"].data_type) == ("=1+1", "s")
    summary = dict(book["Summary"].iter_rows(values_only=True, max_col=2))
    assert summary["Fed (st)"] == pytest.approx(6400 / 0.90718474)
    came = summary["Held at the start (st)"] + summary["Fed (st)"]
    went = summary["Discharged in the underflow (st)"] + summary["Lost over the weir (st)"]
    assert came - went == pytest.approx(summary["Held at the end (st)"])
    trends = pd.read_excel(content, "Trends", engine="openpyxl")
    assert trends["Bed level (ft)"].to_numpy() == pytest.approx(result.series["bed_level_m"] / 0.3048)
    assert trends["Clock time"].iloc[-1] == datetime(2026, 1, 6, 6)
    assert (book["Profiles"]["A2"].value, book["Profiles"]["B2"].value) == (0, pytest.approx(57.0, abs=0.05))


@pytest.mark.slow
@pytest.mark.parametrize("name", ["kaolin-batch", "sludge-storm", "carbonate-fill-and-drain"])
def test_the_report_command_writes_either_kind(name, tmp_path):
    for out in (tmp_path / "run.html", tmp_path / "run.xlsx"):
        assert run_command("report", CASES / f"{name}.toml", "--out", out) == 0
    assert "Solids balance" in (tmp_path / "run.html").read_text(encoding="utf-8")
    assert "Trends" in openpyxl.load_workbook(tmp_path / "run.xlsx", read_only=True).sheetnames
    assert run_command("report", CASES / f"{name}.toml", "--out", tmp_path / "run.pdf") == 2
    assert len(list(tmp_path.iterdir())) == 2
