"""Accounts, sessions and the audit log."""

import secrets

import sqlalchemy as sa
from alembic import op

revision = "005"
down_revision = "004"


def upgrade() -> None:
    def texts(*names: str) -> list[sa.Column[str]]:
        return [sa.Column(name, sa.String, nullable=False) for name in names]

    op.create_table(
        "users",
        sa.Column("id", sa.String, primary_key=True),
        sa.Column("name", sa.String, nullable=False, unique=True),
        *texts("role", "password_hash"),
        sa.Column("disabled", sa.Boolean, nullable=False),
    )
    op.create_table(
        "sessions",
        sa.Column("token_hash", sa.String, primary_key=True),
        *texts("person", "guest"),
        *(sa.Column(name, sa.Float, nullable=False) for name in ("started_at", "seen_at")),
    )
    op.create_table(
        "audit",
        sa.Column("id", sa.Integer, primary_key=True),
        sa.Column("at", sa.Float, nullable=False),
        *texts("who", "address", "action", "subject"),
        sa.Column("key", sa.String, nullable=False, index=True),
    )
    op.bulk_insert(op.create_table("cookie_key", *texts("key")), [{"key": secrets.token_hex(32)}])
