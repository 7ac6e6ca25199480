"""Alembic migrations, run by `unswap_store.schema.upgrade`.

After changing a table, draft one with `python -m tests.harness.draft_migration "what changed"`.
"""
