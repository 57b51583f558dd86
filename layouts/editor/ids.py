"""The ids of this feature's components. Scripts find them in `sedcore.ids.editor`."""

from ..shell.ids import Family, JobIds, LineIds, Part


class ImporterIds(Family):
    """Of `importer`."""

    add = Part("{}-add")
    upload_status = Part("{}-upload-status")
    preview = Part("{}-preview")
    choices = Part("{}-choices")
    ready = Part("{}-ready")
    reading = Part("{}-reading")


# The panel
SCENARIO_NAME = "scenario-name"
SCENARIO_DESCRIPTION = "scenario-description"
SCENARIO_SOURCE = "scenario-source"
SAVED_STATE = "saved-state"
TAB = "tab"
FORM = "form"
DOSE_FORM = "dose-form"
PLANT_FORM = "plant-form"
UNIT_CHOICE = "unit-choice"
SOLVER_FORM = "solver-form"
PICTURE = "picture"
PREVIEW = "preview"
PREVIEW_BOX = "preview-box"
PREVIEW_CAPTION = "preview-caption"
DOSE_PREVIEW = "dose-preview"
DOSE_PREVIEW_BOX = "dose-preview-box"
SET_ASIDE = "set-aside"
NOTES = "editor-notes"
MESSAGE = "editor-message"
PROBLEMS = "problems"
RUN_BUTTON = "run"
RUN = JobIds("run")
EDITS = LineIds("edit")
DOWNLOAD_REQUEST = "download-request"
SCENARIO_FILE = "scenario-file"

# A field, a menu or a table of the form has one of these before its path, in which dashes replace the dots.
FIELD_PREFIX = "field-"
CHOICE_PREFIX = "choice-"
TABLE_PREFIX = "table-"
MATERIAL_LABEL_CHOICE = "choice-material-label"

# The gallery
OPEN_GALLERY = "open-gallery"
GALLERY = "gallery"
PRESETS = "presets"

# The library
LIBRARY = "library"
LIBRARY_SEARCH = "library-search"
LIBRARY_SHELF = "library-shelf"
LIBRARY_MESSAGE = "library-message"
LIBRARY_LIST = "library-list"
LIBRARY_LINE = LineIds("library")
CONFLICT = "conflict"
CONFLICT_TEXT = "conflict-text"

# The dialog that imports a schedule or a profile
IMPORT_DIALOG = "import-dialog"
IMPORT_TITLE = "import-title"
IMPORT_HINT = "import-hint"
IMPORT_APPLY = "import-apply"
IMPORT_PROBLEM = "import-problem"
IMPORT_ACTION = "import-action"

DIALOG_IMPORTER = ImporterIds("import")
LAB_IMPORTER = ImporterIds("lab")
REPLAY_IMPORTER = ImporterIds("replay")
SITE_CYLINDERS = ImporterIds("site-cylinder-file")
FOLLOWED_EXPORT = ImporterIds("followed-export")
SITE_EXPORT = ImporterIds("site-export-file")


def field(path: str) -> str:
    return FIELD_PREFIX + path.replace(".", "-")


def choice(path: str) -> str:
    return CHOICE_PREFIX + path.replace(".", "-")


def table(path: str) -> str:
    return TABLE_PREFIX + path.replace(".", "-")
