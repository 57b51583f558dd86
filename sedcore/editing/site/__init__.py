"""The Set-up page's draft of a site: its edits, its problems and its form. The browser keeps the draft.

A draft is laid out as a site file. Evidence that is not yet added to it, such as a pasted table, is under `pending`.
"""
