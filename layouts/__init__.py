"""What each page looks like. No state and no numerics."""

from . import (
    editor,
    forms,
    importer,
    library,
    page_compare,
    page_design,
    page_instructor,
    page_lab,
    page_plant_data,
    page_simulate,
    page_steady,
    page_study,
    page_training,
    parts,
    shell,
    training_parts,
)

__all__ = [
    "editor",
    "forms",
    "importer",
    "library",
    "page_compare",
    "page_design",
    "page_instructor",
    "page_lab",
    "page_plant_data",
    "page_simulate",
    "page_steady",
    "page_study",
    "page_training",
    "parts",
    "shell",
    "training_parts",
]
