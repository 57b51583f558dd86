"""The scenario library."""

import sqlalchemy as sa
from alembic import op

revision = "003"
down_revision = "002"


def upgrade() -> None:
    op.create_table(
        "scenarios",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("deleted", sa.Boolean, nullable=False),
        sa.Column("words", sa.String, nullable=False),
    )
    op.create_table(
        "scenario_versions",
        sa.Column("id", sa.String, sa.ForeignKey("scenarios.id"), primary_key=True),
        sa.Column("version", sa.Integer, primary_key=True),
        sa.Column("name", sa.String, nullable=False),
        sa.Column("saved_at", sa.Float, nullable=False),
        sa.Column("note", sa.String, nullable=False),
        sa.Column("text", sa.String, nullable=False),
    )
