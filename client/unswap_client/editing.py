"""The client's methods for exact edits, names and undo."""

from collections.abc import Iterator
from typing import Any

from unswap_client.calling import Calling, given, new_key, path_of
from unswap_client.models import Edit, EditKind, Name, Undone


class Editing(Calling):
    def edit(
        self,
        video_id: str,
        kind: EditKind,
        track: int,
        other: int | None = None,
        *,
        first_frame: int | None = None,
        last_frame: int | None = None,
        detection: int | None = None,
        key: str | None = None,
    ) -> Edit:
        """Change exactly these tracks in these frames, both included. Exports show it at once.

        swap: `track` and `other` trade their detections. give: `other` takes those of `track`.
        split: a new track starts at `first_frame`. end: the object is never seen after `last_frame`.
        join: the two become one. remove: they become clutter. lock: they stay together, and are not asked about.
        restore: what was removed from `track` goes back on it, or else the clutter `detection` does.
        parent: `track` becomes a daughter of `other`, and the track of `detection` its sister. Without `detection`,
        that is the rest of the mother's track, or else the sister that it has. orphan: it has no mother.
        """
        body = _numbers(track=track, other=other, first_frame=first_frame, last_frame=last_frame, detection=detection)
        route = path_of("videos", video_id, "edits")
        return Edit.model_validate(
            self._connection.json("POST", route, key=key or new_key(), json=body | {"kind": kind})
        )

    def edits(self, video_id: str) -> Iterator[Edit]:
        """Everyone's edits that stand, newest first."""
        return self._pages(Edit, path_of("videos", video_id, "edits"))

    def withdraw_edit(self, video_id: str, edit_id: str) -> str:
        """Take an edit out of the log, and return the id of the job that will take that in."""
        job_id: str = self.request("DELETE", path_of("videos", video_id, "edits", edit_id))["job_id"]
        return job_id

    def undo(self, video_id: str, *, key: str | None = None) -> Undone:
        """Take back the last thing that you did to this video: an answer, edit, name, import or withdrawal."""
        route = path_of("videos", video_id, "answers", "undo")
        return Undone.model_validate(self._connection.json("POST", route, key=key or new_key(), params={"names": True}))

    def names(self, video_id: str) -> list[Name]:
        """Oldest first, each with the track that it is on now."""
        reply = self.request("GET", path_of("videos", video_id, "names"))
        return [Name.model_validate(item) for item in reply["items"]]

    def name(self, video_id: str, name: str, *, detection: int | None = None, track: int | None = None) -> Name:
        """Name the animal in a detection, or else in a track's surest one. The name stays with that detection."""
        body = _numbers(detection=detection, track=track) | {"name": name}
        reply = self._connection.json("PUT", path_of("videos", video_id, "names"), key=new_key(), json=body)
        return Name.model_validate(next(item for item in reply["items"] if item["name"] == name.strip()))

    def remove_name(self, video_id: str, detection: int) -> None:
        self.request("DELETE", path_of("videos", video_id, "names", str(int(detection))))


def _numbers(**values: int | None) -> dict[str, Any]:
    """JSON refuses NumPy's."""
    return {name: int(value) for name, value in given(**values).items()}
