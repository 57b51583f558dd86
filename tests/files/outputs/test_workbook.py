"""Users' text stays text in a workbook."""

import io
import sys

import pytest
from python_calamine import CalamineWorkbook
from support import t1

import sedcore


@pytest.mark.slow
@pytest.mark.parametrize(
    "text", ["=1+1", "{=SUM(A1:A2)}", "mailto:ana@plant.example", "1e3", "<r><t>A & B</t></r>", "<r>&</r>", "Cône № 2"]
)
def test_a_workbook_needs_no_openpyxl_and_keeps_text_as_it_was_typed(text, monkeypatch):
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    result = sedcore.simulate(t1(duration="1 h", name=text, description=text, **{"solver.cells": 20}))
    book = CalamineWorkbook.from_filelike(io.BytesIO(sedcore.workbook_bytes(result)))
    summary = book.get_sheet_by_name("Summary").to_python()
    assert summary[:2] == [["Simulation", text], ["Description", text]]
