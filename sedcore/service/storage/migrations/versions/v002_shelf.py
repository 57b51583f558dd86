"""The shelf: uploaded tables, their mappings and saved materials."""

import sqlalchemy as sa
from alembic import op

revision = "002"
down_revision = "001"


def upgrade() -> None:
    keys = [sa.Column(name, sa.String, primary_key=True) for name in ("owner", "kind", "name")]
    saved_at = sa.Column("saved_at", sa.Float, nullable=False)
    op.create_table("shelf", *keys, saved_at, sa.Column("content", sa.LargeBinary, nullable=False))
