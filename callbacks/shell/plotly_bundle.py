"""Cuts Plotly's script down to the kinds of chart that the pages draw.

The plotly package ships only the whole of plotly.js, of which maps and WebGL are three quarters. A browser takes
longer to run that than all else on a first visit. The script is a run of modules, each called by name by those that
need it, and the last of them registers the kinds of chart. This keeps what is still called once that list is short.
"""

import re
from importlib.resources import files

# Scatter is part of the core. assets/loading.js fetches the whole script for any other kind.
TRACES = ("heatmap",)

# The cut is tested with this release. Any other is sent whole.
_RELEASE = "plotly.js v4.1.1\n"  # untranslated: the script's heading
_MODULE_START = re.compile(r"(?=var [\w$]+=W\()")
_DEFINED = re.compile(r"[ ,]([\w$]+)=(?:W|Ea)\(")
_CALLED = re.compile(r"[^\w$.]([\w$]+)(?=\(\))")
_REGISTERED = re.compile(r"(?<=\.register\(\[)[^\]]+")


def whole_plotly() -> str:
    return (files("plotly") / "package_data" / "plotly.min.js").read_text(encoding="utf-8")


def flat_plotly(whole: str) -> str:
    """With scatter and `TRACES` alone."""
    if _RELEASE not in whole[:100]:
        return whole
    head, *modules, index = _MODULE_START.split(whole)
    numbers = {name: number for number, module in enumerate(modules) for name in _DEFINED.findall(module)}

    def called_by(code: str) -> set[int]:
        return {numbers[name] for name in _CALLED.findall(code) if name in numbers}

    def is_drawn(call: str) -> bool:
        # The list calls a module of one line, which calls the one that names the kind.
        [entry] = called_by(f" {call}")
        return any(f'name:"{kind}"' in modules[number] for number in called_by(modules[entry]) for kind in TRACES)

    index = _REGISTERED.sub(lambda calls: ",".join(filter(is_drawn, calls[0].split(","))), index, count=1)
    kept: set[int] = set()
    reached = called_by(index)
    while reached:
        kept |= reached
        reached = {number for caller in reached for number in called_by(modules[caller])} - kept
    return "".join([head, *(modules[number] for number in sorted(kept)), index])
