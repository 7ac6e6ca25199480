"""Keep a result's outlook in one column, with its warnings and changes. Add two settings of the fit."""

import sqlalchemy as sa
from alembic import op

revision = "0005"
down_revision = "0004"

_OUTLOOK = "errors", "accuracy", "next_gain"


def upgrade() -> None:
    document = sa.JSON(none_as_null=True)
    op.add_column("videos", sa.Column("objects_by_class", document, nullable=True))
    op.add_column("videos", sa.Column("returns", sa.Boolean(), nullable=False, server_default=sa.true()))

    op.add_column("results", sa.Column("changes", sa.BigInteger(), nullable=True))
    documents = [sa.column(name, document) for name in ("outlook", "warnings")]
    for column in documents:
        op.add_column("results", sa.Column(column.name, document, nullable=True))
    results, connection = sa.table("results", *map(sa.column, ("id", *_OUTLOOK)), *documents), op.get_bind()
    rows = [
        {"row": row.id, "outlook": {name: getattr(row, name) for name in _OUTLOOK}, "warnings": []}
        for row in connection.execute(sa.select(results))
    ]
    if rows:
        connection.execute(results.update().where(results.c.id == sa.bindparam("row")), rows)
    with op.batch_alter_table("results") as table:
        for column in documents:
            table.alter_column(column.name, existing_type=document, nullable=False)
        for name in _OUTLOOK:
            table.drop_column(name)
