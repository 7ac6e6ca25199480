"""Every table. Changing one needs a migration in `unswap_migrations`."""

from unswap_store.tables.answers import Act, Answer, QuestionLease, Repeat, TrackName, Withdrawal
from unswap_store.tables.base import Base, new_id, now
from unswap_store.tables.edits import Edit
from unswap_store.tables.jobs import Job, Worker
from unswap_store.tables.people import Invitation, Member, Project, ResetLink, Token, User
from unswap_store.tables.requests import PasswordAttempt, RequestTiming
from unswap_store.tables.videos import Media, Result, Video

__all__ = [
    "Act",
    "Answer",
    "Base",
    "Edit",
    "Invitation",
    "Job",
    "Media",
    "Member",
    "PasswordAttempt",
    "Project",
    "QuestionLease",
    "Repeat",
    "RequestTiming",
    "ResetLink",
    "Result",
    "Token",
    "TrackName",
    "User",
    "Video",
    "Withdrawal",
    "Worker",
    "new_id",
    "now",
]
