"""The instructor's page."""

from dash import html

from .parts import Page

PAGE = Page("instructor", "Instructor", 80, lambda: html.Div(id="instructor-stage"))
