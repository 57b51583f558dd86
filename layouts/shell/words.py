"""What the browser needs of the reader's language."""

from typing import Any

from sedcore.catalogues import IN_SCRIPTS, forms_of, messages
from sedcore.figures.locale import plotly_locale
from sedcore.language import ENGLISH, cache_by_language, language_code


@cache_by_language
def words_for_scripts() -> dict[str, Any]:
    """`messages` has the forms of each, by its English."""
    if language_code() == ENGLISH:
        return {"messages": {}}
    wanted = (each for each in messages(language_code()) if IN_SCRIPTS in each.auto_comments)
    return {"messages": {forms_of(each.id)[0]: forms_of(each.string) for each in wanted}, "plotly": plotly_locale()}
