"""The commands that talk to a running server, each a thin layer over `unswap_client`."""

from unswap_server.cli.remote.drawing import draw
from unswap_server.cli.remote.jobs import cancel, jobs, retry, wait
from unswap_server.cli.remote.uploading import upload
from unswap_server.cli.remote.videos import answer, export, questions, videos

COMMANDS = (upload, wait, videos, questions, answer, export, draw, jobs, cancel, retry)
