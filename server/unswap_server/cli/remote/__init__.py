"""The commands that talk to a running server, each a thin layer over `unswap_client`."""

from unswap_server.cli.remote.drawing import draw
from unswap_server.cli.remote.editing import edit, names, undo
from unswap_server.cli.remote.exporting import export
from unswap_server.cli.remote.jobs import cancel, jobs, retry, wait
from unswap_server.cli.remote.leading import delete, projects, rename, settings
from unswap_server.cli.remote.uploading import upload
from unswap_server.cli.remote.videos import answer, questions, videos

COMMANDS = (
    *(projects, upload, wait, videos, settings, rename, delete),
    *(questions, answer, edit, names, undo),
    *(export, draw, jobs, cancel, retry),
)
