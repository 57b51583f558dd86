"""What the instructor's page does."""

from dash import Dash, Input, Output

from sedcore.service.jobs import JobQueue


def register(app: Dash, queue: JobQueue) -> None:
    @app.callback(Output("instructor-stage", "children"), Input("page", "data"))
    def show(page: str) -> str:
        return "Instructor" if page == "instructor" else ""
