"""The client, with its methods for questions and answers."""

import os
from collections.abc import Iterator
from typing import Self, TypeVar

from unswap_client.calling import PAGE_SIZE, AnyPath, new_key, path_of
from unswap_client.connection import Connection
from unswap_client.editing import Editing
from unswap_client.errors import ClientError
from unswap_client.exporting import Exporting
from unswap_client.leading import Leading
from unswap_client.local import local_token
from unswap_client.models import Answer, Change, Division, Gallery, Question, Record, Verdict

DEFAULT_URL = "http://127.0.0.1:8000"

_Item = TypeVar("_Item", bound=Record)


class Client(Leading, Editing, Exporting):
    """A connection to a server, by default the one that ``UNSWAP_URL`` and ``UNSWAP_TOKEN`` name.

    A server on this machine needs no token: the one that `unswap serve` keeps in its data folder is used.

    A request that meets a restart, a lost connection or a busy server is repeated for up to `retry_seconds`. Uploads,
    answers and edits carry an idempotency key, so a repeat is never recorded twice. Threads may share a client.
    """

    def __init__(self, url: str | None = None, token: str | None = None, *, retry_seconds: float = 60) -> None:
        url = url or os.environ.get("UNSWAP_URL") or DEFAULT_URL
        token = (token or os.environ.get("UNSWAP_TOKEN") or local_token(url) or "").strip()
        if not token:
            raise ClientError("A token is needed. Make one in the app and set UNSWAP_TOKEN to it.")
        self._connection = Connection(url, token, retry_seconds)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._connection.close()

    def questions(self, video_id: str, limit: int = 10) -> list[Question]:
        """The best questions as of the newest result, best first. Empty until the first fit ends."""
        reply = self.request("GET", path_of("videos", video_id, "questions"), params={"limit": limit})
        return [Question.model_validate(item) for item in reply["items"]]

    def answer(
        self, video_id: str, a: int, b: int, answer: Verdict, *, seconds: float | None = None, key: str | None = None
    ) -> Answer:
        """Say whether the detections with ids `a` and `b` are one object. Wait on its `job_id` for new tracks.

        Where divisions are on, "descendant" says that `b` is a daughter or a later descendant of `a`.
        `seconds`, the time that it took, teaches which questions are quick.
        """
        body = {"a": int(a), "b": int(b), "answer": answer} | ({} if seconds is None else {"seconds": float(seconds)})
        reply = self._connection.json("POST", path_of("videos", video_id, "answers"), key=key or new_key(), json=body)
        return Answer.model_validate(reply)

    def answers(self, video_id: str) -> Iterator[Answer]:
        """Everyone's answers, newest first, withdrawn ones included."""
        return self._pages(Answer, path_of("videos", video_id, "answers"))

    def withdraw(self, video_id: str, answer_id: str) -> str | None:
        """Withdraw an answer, and return the id of the job that will take that in."""
        job_id: str | None = self.request("DELETE", path_of("videos", video_id, "answers", answer_id))["job_id"]
        return job_id

    def import_answers(self, video_id: str, path: AnyPath) -> str | None:
        """Add the answers in a CSV file, and return the id of the job that will take them in."""
        with open(path, "rb") as file:
            reply = self.request("POST", path_of("videos", video_id, "answers", "import"), files={"answers": file})
        job_id: str | None = reply["job_id"]
        return job_id

    def changes(self, video_id: str) -> list[Change]:
        """Every way in which the newest tracks differ from the identities in the uploaded file, by frame."""
        return self._of_one_result(Change, path_of("videos", video_id, "changes"))

    def divisions(self, video_id: str) -> list[Division]:
        """The newest tracks' divisions, by frame. There are none unless the setting `divisions` is on."""
        return self._of_one_result(Division, path_of("videos", video_id, "divisions"))

    def gallery(self, video_id: str) -> Gallery:
        """Each track's clearest pictures, and how well looks alone tell the tracks apart."""
        return Gallery.model_validate(self.request("GET", path_of("videos", video_id, "gallery")))

    def _of_one_result(self, kind: type[_Item], route: str) -> list[_Item]:
        items: list[_Item] = []
        revision = None
        while True:
            window = {"limit": PAGE_SIZE, "offset": len(items)}
            page = self.request("GET", route, params=window)
            if items and page["revision"] != revision:  # the pages must be of one result
                items = []
                continue
            revision = page["revision"]
            items += map(kind.model_validate, page["items"])
            if not page["items"] or len(items) >= page["total"]:
                return items
