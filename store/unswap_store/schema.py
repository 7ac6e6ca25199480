"""Running the Alembic migrations."""

from pathlib import Path

from alembic import command
from alembic.config import Config
from alembic.runtime.migration import MigrationContext
from alembic.script import ScriptDirectory
from sqlalchemy import Engine, func, select

import unswap_migrations
from unswap.errors import InputError
from unswap_store.database import for_writing

# Any number: it only has to be the same in every process that migrates.
_MIGRATION_LOCK = 0x756E73776170


def config() -> Config:
    alembic = Config()
    alembic.set_main_option("script_location", str(Path(unswap_migrations.__file__).parent).replace("%", "%%"))
    return alembic


def upgrade(engine: Engine) -> None:
    """Bring the database up to date in one transaction. Safe to call from several processes at once."""
    if is_current(engine):
        return
    with for_writing(engine).begin() as connection:
        if engine.name == "postgresql":
            connection.execute(select(func.pg_advisory_xact_lock(_MIGRATION_LOCK)))
        alembic = config()
        alembic.attributes["connection"] = connection
        command.upgrade(alembic, "head")


def revision(engine: Engine) -> str | None:
    """The last migration that was run, or None where Unswap has never run."""
    with engine.connect() as connection:
        return MigrationContext.configure(connection).get_current_revision()


def is_current(engine: Engine) -> bool:
    """Whether every migration has been run. A database from a later release is an InputError."""
    scripts = ScriptDirectory.from_config(config())
    current = revision(engine)
    if current is not None and current not in {script.revision for script in scripts.walk_revisions()}:
        raise InputError("the database was written by a newer release of Unswap: upgrade this one")
    return current == scripts.get_current_head()
