"""Training classes, and trainees' attempts at drills."""

import sqlalchemy as sa
from alembic import op

revision = "004"
down_revision = "003"


def upgrade() -> None:
    def needed(kind: type, *names: str) -> list[sa.Column[object]]:
        return [sa.Column(name, kind, nullable=False) for name in names]

    op.create_table(
        "classes",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("owner", sa.String, nullable=False, index=True),
        sa.Column("code", sa.String, nullable=False, unique=True),
        *needed(sa.Float, "started_at"),
        *needed(sa.Boolean, "open", "frozen"),
        *needed(sa.String, "name", "injections", "drill"),
    )
    op.create_table(
        "attempts",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("owner", sa.String, nullable=False, index=True),
        sa.Column("class_id", sa.String, index=True),
        sa.Column("rewound_to", sa.Integer),
        *needed(sa.Float, "started_at", "polled_at", "position"),
        *needed(sa.Integer, "seed", "speed", "injections_seen"),
        *needed(sa.Boolean, "current", "paused"),
        *needed(sa.String, "name", "glance", "score", "actions", "drill"),
    )
