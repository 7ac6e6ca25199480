"""`unswap check`."""

from unswap.errors import InputError
from unswap_server.cli.remote.printing import plain
from unswap_server.cli.starting import DataDir, explaining_database_errors, open_store


def check(data_dir: DataDir = None) -> None:
    """Look for missing and damaged files, and repair those that can be computed again. The server may keep running."""
    from unswap_store import database, healing, schema

    store = open_store(data_dir, "check")
    files = unverified = 0
    problems: set[str] = set()
    with explaining_database_errors():
        if damage := database.damage(store.engine):
            raise InputError(f"the database is damaged ({damage}); restore a backup")
        if schema.revision(store.engine) is None:
            raise InputError(f"there is nothing to check in {store.engine.url}: Unswap has never run there")
        if not schema.is_current(store.engine):
            raise InputError("the database is from an earlier release; start `unswap serve` once to upgrade it")
        for checked in healing.check(store):
            files, unverified = files + 1, unverified + (not checked.verified)
            if checked.problem and checked.problem not in problems:
                problems.add(checked.problem)
                print(plain(checked.problem), flush=True)
    print(f"Files checked: {files:,}. Problems found: {len(problems):,}.")
    if unverified:
        print(f"Files from an earlier release, which can be read but have no checksum: {unverified:,}.")
    if problems:
        raise SystemExit(1)
