"""Arrays as few bytes of JSON, which assets/simulate/charts.js and Plotly unpack."""

import base64
from typing import Any

import numpy as np

from ...model.quantities.concentration import Floats

_STEPS = 2**14


def packed(values: Any) -> Any:
    """For a JSON writer's `default`. A row of numbers becomes one of Plotly's typed arrays, and a table a sheet."""
    if not isinstance(values, np.ndarray | np.generic):
        raise TypeError(type(values))
    if values.ndim == 0 or values.dtype.kind != "f":
        return values.tolist()
    if values.ndim == 2:
        return _sheet(np.asarray(values))
    return {"dtype": "f4", "bdata": _text(values.astype("<f4"))}


def _sheet(concentrations: Floats) -> dict[str, Any]:
    """Each value is `top` · (step / `steps`)², which keeps thin suspensions apart, and is within 0.007 % of `top`.

    The steps are differenced along both axes, and so are mostly zero and compress well.
    """
    top = float(concentrations.max()) or 1.0
    steps = np.rint(_STEPS * np.sqrt(np.maximum(concentrations, 0) / top)).astype("<i2")
    none = np.int16(0)
    changes = np.diff(np.diff(steps, axis=0, prepend=none), axis=1, prepend=none)
    return {"sheet": _text(changes), "columns": steps.shape[1], "top": top, "steps": _STEPS}


def _text(values: Any) -> str:
    return base64.b64encode(values.tobytes()).decode()
