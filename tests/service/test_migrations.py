import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from unswap import InputError
from unswap_store import schema
from unswap_store.tables import Base


def differences(store):
    with store.engine.connect() as connection:
        return compare_metadata(MigrationContext.configure(connection), Base.metadata)


def test_the_migrations_build_exactly_the_tables(store):
    assert differences(store) == []


def test_a_missing_migration_would_be_noticed(store):
    with store.write() as db:
        db.execute(text("ALTER TABLE videos DROP COLUMN fps"))
    assert [change[0] for change in differences(store)] == ["add_column"]


def test_a_database_from_a_later_release_is_refused(store):
    with store.write() as db:
        db.execute(text("UPDATE alembic_version SET version_num = '9999'"))
    with pytest.raises(InputError, match="newer release"):
        schema.upgrade(store.engine)
