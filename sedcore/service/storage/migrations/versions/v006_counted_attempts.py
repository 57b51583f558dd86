"""Rounds of a class, attempts that do not count, and finished lessons. Stored drills go on meaning what they did."""

import tomllib

import sqlalchemy as sa
import tomli_w
from alembic import op

revision = "006"
down_revision = "005"


def upgrade() -> None:
    for table in ("classes", "attempts"):
        op.add_column(table, sa.Column("round", sa.Integer, nullable=False, server_default="0"))
        _keep_drills_as_they_ran(sa.table(table, sa.column("drill")))
    for name in ("browser", "fault_known"):
        op.add_column("attempts", sa.Column(name, sa.String, nullable=False, server_default=""))
    op.add_column("attempts", sa.Column("lesson_finished", sa.Boolean, nullable=False, server_default=sa.false()))


def _keep_drills_as_they_ran(table: sa.TableClause) -> None:
    """A debrief is made by running the attempt again, and must agree with the stored score."""
    connection = op.get_bind()
    for text in connection.scalars(sa.select(table.c.drill).distinct()).all():
        if (trimmed := _without_ignored_keys(text)) != text:
            connection.execute(sa.update(table).where(table.c.drill == text).values(drill=trimmed))


def _without_ignored_keys(text: str) -> str:
    """Release 0.1.0 ran a drill without these keys of its plant. No preset has any of them."""
    drill = tomllib.loads(text)
    plant = drill.get("plant")
    if not isinstance(plant, dict):
        return text
    operation = plant["operation"]
    removed = [operation.pop(key, None) for key in ("start", "interface_threshold", "rake_reference")]
    removed += [plant.pop("limits", None), operation["schedule"][0].pop("settling_factor", None)]
    return tomli_w.dumps(drill, indent=2) if any(removed) else text
