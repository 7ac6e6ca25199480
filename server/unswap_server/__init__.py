"""The REST API, a folder per feature, and the `unswap` command."""

from importlib import metadata

try:
    VERSION = metadata.version("unswap")
except metadata.PackageNotFoundError:  # run from a checkout without being installed
    VERSION = "0+unknown"
