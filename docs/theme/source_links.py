"""A hook of the manual's build. The manual is served without the source, so a link into that becomes a file's name."""

import posixpath
import re

from properdocs.structure.pages import Page

_LINK_UPWARD = re.compile(r"\[([^\]]+)\]\((\.\./[^)#]+)[^)]*\)")


def on_page_markdown(markdown: str, page: Page, **_: object) -> str:
    folder = posixpath.join("docs", posixpath.dirname(page.file.src_uri))

    def named(link: re.Match[str]) -> str:
        path = posixpath.normpath(posixpath.join(folder, link[2]))
        return link[0] if path.startswith("docs/") else f"{link[1]} (`{path}` in the source)"

    return _LINK_UPWARD.sub(named, markdown)
