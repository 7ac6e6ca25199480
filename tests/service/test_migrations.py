import pytest
from alembic import command
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import MetaData, text

from unswap import InputError
from unswap_store import Store, schema, videos
from unswap_store.settings import Settings
from unswap_store.tables import Base, Result, Video, now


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


def test_tracks_from_the_first_release_are_out_of_date_only_once_a_setting_changes(tmp_path, database):
    store, config, first = Store(Settings(data_dir=tmp_path, database_url=database())), schema.config(), MetaData()
    with store.engine.begin() as connection:
        config.attributes["connection"] = connection
        command.upgrade(config, "0001")
        first.reflect(connection)
        for name in ("users", "projects", "videos"):
            blanks = {"str": "x", "datetime": now(), "dict": {}, "bool": True}
            row = {column.name: blanks.get(column.type.python_type.__name__, 2) for column in first.tables[name].c}
            connection.execute(first.tables[name].insert().values(row))
    schema.upgrade(store.engine)
    with store.write() as db:
        video, result = db.get_one(Video, "x"), Result(generation=2)
        videos.start(db, video)
        assert not videos.is_outdated(video, result)
        video.objects = 3
        assert videos.is_outdated(video, result)
    store.engine.dispose()
