"""The ids of this feature's components. Scripts find them in `sedcore.ids.shell`."""

URL = "url"
PAGE = "page"
UNITS = "units"
# The editor's draft while it is valid. It is here because a role without the editor has it too, empty.
SCENARIO = "scenario"
