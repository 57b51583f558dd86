"""What the trainee's page does."""

from dash import Dash, Input, Output

from sedcore.service.jobs import JobQueue


def register(app: Dash, queue: JobQueue) -> None:
    @app.callback(Output("trainee-stage", "children"), Input("page", "data"))
    def show(page: str) -> str:
        return "Training" if page == "training" else ""
