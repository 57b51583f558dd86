"""Followed plants, with their readings, their tracked states and the files that they have taken."""

import sqlalchemy as sa
from alembic import op

revision = "007"
down_revision = "006"


def upgrade() -> None:
    op.create_table(
        "followed",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("revision", sa.Integer, nullable=False),
        *(sa.Column(name, sa.String, nullable=False) for name in ("name", "mapping", "scenario")),
    )
    op.create_table(
        "readings",
        *(sa.Column(name, sa.String, primary_key=True) for name in ("plant", "unit", "role")),
        sa.Column("time", sa.Integer, primary_key=True),
        sa.Column("value", sa.Float, nullable=False),
        sa.Column("form", sa.String, nullable=False),
        sqlite_with_rowid=False,
    )
    op.create_table(
        "checkpoints",
        sa.Column("plant", sa.String, primary_key=True),
        sa.Column("time", sa.Integer, primary_key=True),
        sa.Column("version", sa.Integer, nullable=False),
        sa.Column("state", sa.LargeBinary, nullable=False),
    )
    op.create_table(
        "taken_files",
        *(sa.Column(name, sa.String, primary_key=True) for name in ("plant", "name")),
        *(sa.Column(name, sa.String, nullable=False) for name in ("signature", "problem")),
    )
