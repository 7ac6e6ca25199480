"""Draft a migration from the difference between the tables and the migrations so far."""

import sys
import tempfile
from pathlib import Path

from alembic import command
from alembic.script import ScriptDirectory

from unswap_store import schema
from unswap_store.database import open_engine
from unswap_store.settings import Settings
from unswap_store.tables import Base

if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        engine = open_engine(Settings(data_dir=Path(folder), database_url=None))
        schema.upgrade(engine)
        config = schema.config()
        number = int(ScriptDirectory.from_config(config).get_current_head() or 0) + 1
        with engine.begin() as connection:
            config.attributes.update(connection=connection, metadata=Base.metadata)
            command.revision(config, message=sys.argv[1], autogenerate=True, rev_id=f"{number:04}")
