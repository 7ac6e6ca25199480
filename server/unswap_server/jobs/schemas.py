from datetime import datetime

from pydantic import Field

from unswap_server.schemas import Schema
from unswap_store.jobs import Kind, Status


class Job(Schema):
    id: str
    video_id: str
    kind: Kind
    status: Status
    progress: float = Field(description="From 0 to 1.")
    error: str | None
    attempts: int
    created_at: datetime
    started_at: datetime | None
    finished_at: datetime | None
