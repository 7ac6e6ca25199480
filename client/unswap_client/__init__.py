"""A typed client for an Unswap server.

    with Client("http://127.0.0.1:8000", token) as client:
        video = client.upload("detections.csv", objects=2)
        client.wait(video.job_id)
        question = client.questions(video.id)[0]
        client.answer(video.id, question.a, question.b, "same")
        client.export(video.id, "tracks.csv")

It imports nothing from the tracker or the server.
"""

from unswap_client.client import Client
from unswap_client.downloads import Exported
from unswap_client.errors import ApiError, ClientError, JobFailed, Unreachable
from unswap_client.folders import Recording, find_recordings
from unswap_client.models import (
    Answer,
    Bundle,
    Change,
    Convergence,
    Division,
    Edit,
    EditKind,
    Export,
    Gallery,
    Job,
    Name,
    Project,
    Question,
    Settings,
    Undone,
    Verdict,
    Video,
)

__all__ = [
    "Answer",
    "ApiError",
    "Bundle",
    "Change",
    "Client",
    "ClientError",
    "Convergence",
    "Division",
    "Edit",
    "EditKind",
    "Export",
    "Exported",
    "Gallery",
    "Job",
    "JobFailed",
    "Name",
    "Project",
    "Question",
    "Recording",
    "Settings",
    "Undone",
    "Unreachable",
    "Verdict",
    "Video",
    "find_recordings",
]
