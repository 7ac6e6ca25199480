"""${message}"""

# Keep it small, and keep the previous release working on the new schema: workers are upgraded one by one.
# On SQLite, rebuilding a table (batch_alter_table) deletes the rows that refer to it. Add columns and tables instead.

import sqlalchemy as sa
from alembic import op

revision = ${repr(up_revision)}
down_revision = ${repr(down_revision)}


def upgrade() -> None:
    ${upgrades if upgrades else "pass"}
