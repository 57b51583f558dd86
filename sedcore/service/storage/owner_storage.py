"""What an owner keeps on the server by name: uploaded tables, their mappings, materials, drills and settings."""

import time
from dataclasses import dataclass

import sqlalchemy as sa

from .database import shelf

UPLOAD = "upload"
MAPPING = "mapping"
MATERIAL = "material"
SETTING = "setting"

# The oldest beyond these are dropped. A material is only ever removed by its owner.
MOST_KEPT = {UPLOAD: 12, MAPPING: 200}
MOST_UPLOADED_BYTES = 2**30


@dataclass(frozen=True)
class OwnerStorage:
    """To an owner, another owner's things do not exist."""

    engine: sa.Engine
    owner: str

    def _mine(self, kind: str) -> sa.ColumnElement[bool]:
        return (shelf.c.owner == self.owner) & (shelf.c.kind == kind)

    def put(self, kind: str, name: str, content: bytes) -> None:
        row = {"owner": self.owner, "kind": kind, "name": name, "saved_at": time.time(), "content": content}
        newest_first = shelf.c.saved_at.desc()
        with self.engine.begin() as connection:
            connection.execute(sa.insert(shelf).prefix_with("OR REPLACE").values(row))
            if kind in MOST_KEPT:
                old = sa.select(shelf.c.name).where(self._mine(kind)).order_by(newest_first).offset(MOST_KEPT[kind])
                connection.execute(sa.delete(shelf).where(self._mine(kind), shelf.c.name.in_(old)))
            if kind == UPLOAD:
                total = sa.func.sum(sa.func.length(shelf.c.content)).over(order_by=newest_first).label("total")
                sizes = sa.select(shelf.c.saved_at, total).where(shelf.c.kind == UPLOAD).subquery()
                last = sa.select(sa.func.max(sizes.c.saved_at)).where(sizes.c.total > MOST_UPLOADED_BYTES)
                connection.execute(
                    sa.delete(shelf).where(shelf.c.kind == UPLOAD, shelf.c.saved_at <= last.scalar_subquery())
                )

    def get(self, kind: str, name: str) -> bytes | None:
        with self.engine.connect() as connection:
            content: bytes | None = connection.scalar(
                sa.select(shelf.c.content).where(self._mine(kind), shelf.c.name == name)
            )
        return content

    def size(self, kind: str, name: str) -> int | None:
        with self.engine.connect() as connection:
            query = sa.select(sa.func.length(shelf.c.content)).where(self._mine(kind), shelf.c.name == name)
            size: int | None = connection.scalar(query)
        return size

    def all(self, kind: str) -> dict[str, bytes]:
        """Newest first."""
        query = sa.select(shelf.c.name, shelf.c.content).where(self._mine(kind)).order_by(shelf.c.saved_at.desc())
        with self.engine.connect() as connection:
            return {row.name: row.content for row in connection.execute(query)}

    def remove(self, kind: str, name: str) -> None:
        with self.engine.begin() as connection:
            connection.execute(sa.delete(shelf).where(self._mine(kind), shelf.c.name == name))
