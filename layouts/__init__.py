"""What each page looks like. No state and no numerics.

Every module below is imported here, so callbacks reach a new one as `layouts.FEATURE.MODULE` with no entry in any
list. scripts/mypy_layouts.py tells mypy so.
"""

from .discovery import import_modules

import_modules(__name__)
