"""Which tests `--quick` keeps. The rule goes by what a test needs, so most new tests fall under it unmarked."""

from pathlib import Path

_TESTS = Path(__file__).parents[1]
# Folders and files that draw or send thousands of times, start many processes, or make footage.
_SLOW_PATHS = [
    "browser",
    "compat/test_stored_work.py",
    "formats/test_bad_files.py",
    "library/test_commands.py",
    "library/test_exactness.py",
    "ops",
    "paper/test_baselines.py",
    "paper/test_harness.py",
    "paper/test_moves.py",
    "quality",
    "service/test_fuzzing.py",
    "video/test_demo.py",
]
_SLOW_FIXTURES = {"any_service", "browser", "lab_service", "postgres", "redis_server", "s3_environment", "service"}


def is_quick(item):
    parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
    return not (
        item.get_closest_marker("slow")
        or any(item.path.is_relative_to(_TESTS / path) for path in _SLOW_PATHS)
        or _SLOW_FIXTURES & set(item.fixturenames)
        or any(isinstance(value, str) and value == "postgres" for value in parameters)
        or "Service" in item.function.__code__.co_names  # it starts a server of its own
    )
