"""The trainee's page."""

from dash import html

from .parts import Page

PAGE = Page("training", "Training", 70, lambda: html.Div(id="trainee-stage"))
