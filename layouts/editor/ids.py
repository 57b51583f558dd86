"""The ids of this feature's components. Scripts find them in `sedcore.ids.editor`."""

# The panel
SCENARIO_NAME = "scenario-name"
SCENARIO_DESCRIPTION = "scenario-description"
SCENARIO_SOURCE = "scenario-source"
SAVED_STATE = "saved-state"
TAB = "tab"
FORM = "form"
DOSE_FORM = "dose-form"
SOLVER_FORM = "solver-form"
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
# The name of the job that Run starts, from which the ids of its controls and stores are derived.
RUN_JOB = "run"
EDIT_REQUEST = "edit-request"
EDIT_REPLY = "edit-reply"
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
LIBRARY_REQUEST = "library-request"
LIBRARY_REPLY = "library-reply"
CONFLICT = "conflict"
CONFLICT_TEXT = "conflict-text"

# The dialog that imports a schedule or a profile
IMPORT_DIALOG = "import-dialog"
IMPORT_TITLE = "import-title"
IMPORT_HINT = "import-hint"
IMPORT_APPLY = "import-apply"
IMPORT_PROBLEM = "import-problem"
IMPORT_ACTION = "import-action"

# The names of the importers. Each part of one has the name and then one of the suffixes.
DIALOG_IMPORTER = "import"
LAB_IMPORTER = "lab"
REPLAY_IMPORTER = "replay"
ADD_SUFFIX = "-add"
UPLOAD_STATUS_SUFFIX = "-upload-status"
PREVIEW_SUFFIX = "-preview"
CHOICES_SUFFIX = "-choices"
READY_SUFFIX = "-ready"
READING_SUFFIX = "-reading"


class Importer:
    """The ids of the parts of the importer called `name`."""

    def __init__(self, name: str) -> None:
        self.add = name + ADD_SUFFIX
        self.upload_status = name + UPLOAD_STATUS_SUFFIX
        self.preview = name + PREVIEW_SUFFIX
        self.choices = name + CHOICES_SUFFIX
        self.ready = name + READY_SUFFIX
        self.reading = name + READING_SUFFIX


def field(path: str) -> str:
    return FIELD_PREFIX + path.replace(".", "-")


def choice(path: str) -> str:
    return CHOICE_PREFIX + path.replace(".", "-")


def table(path: str) -> str:
    return TABLE_PREFIX + path.replace(".", "-")
