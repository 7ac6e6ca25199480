from datetime import datetime

from pydantic import Field

from unswap_server.accounts.schemas import NewPassword, Secret, Username
from unswap_server.schemas import Body, Name, Role, Schema


class Project(Schema):
    id: str
    name: str
    role: Role = Field(description="The caller's.")
    repeat_share: float = Field(description="The share of answered questions that are put to a second person.")
    videos: int
    created_at: datetime


class ProjectCreate(Body):
    name: Name


class ProjectUpdate(Body):
    name: Name | None = None
    repeat_share: float | None = Field(None, ge=0, le=1)


class Member(Schema):
    id: str = Field(description="The user's id.")
    name: str
    username: str | None
    role: Role | None = Field(description="Null for someone who has left the project, but whose answers stand.")
    owner: bool = Field(description="The first lead, whose role cannot change.")
    resettable: bool = Field(description="Whether the caller can make a reset link for them.")
    answers: int
    median_seconds: float | None = Field(description="Over their latest answers.")
    compared: int = Field(description="How many of their pairs someone else also answered.")
    agreement: float | None = Field(description="On those pairs.")
    reliability: float | None = Field(description="The estimated chance that they are right: their answers' weight.")


class RoleChoice(Body):
    role: Role = "annotator"


class InvitationCreate(RoleChoice):
    label: Name | None = Field(None, description="Who it is for. Only the project's leads see it.")


class Invitation(Schema):
    id: str
    role: Role
    label: str | None
    created_at: datetime
    expires_at: datetime


class NewInvitation(Invitation):
    code: str = Field(description="Shown only this once. It lets one person join.")
    url: str


class InvitationCode(Body):
    code: Secret


class InvitationPreview(Schema):
    project: str
    role: Role


class Acceptance(InvitationCode):
    """With a username and a password, new or existing; or with neither, to join as whoever is signed in."""

    username: Username | None = None
    password: NewPassword | None = None
    name: Name | None = None
