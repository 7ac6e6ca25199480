"""Accounts, their credentials, and the projects that they work in."""

from datetime import datetime

from sqlalchemy.orm import Mapped, mapped_column

from unswap_store.tables.base import Base, Created, Id, ProjectId, UserId

# The first lead, who holds UNSWAP_TOKEN and leads every project.
OWNER_ID = "owner"


class User(Base):
    __tablename__ = "users"

    id: Mapped[Id]
    name: Mapped[str]
    username: Mapped[str | None] = mapped_column(unique=True)
    password_hash: Mapped[str | None]
    created_at: Mapped[Created]

    @property
    def owner(self) -> bool:
        return self.id == OWNER_ID


class Token(Base):
    """An API token or a browser's session. Only a digest of the secret is kept."""

    __tablename__ = "tokens"

    id: Mapped[Id]
    user_id: Mapped[UserId] = mapped_column(index=True)
    kind: Mapped[str]  # api or session
    name: Mapped[str]
    digest: Mapped[str] = mapped_column(unique=True)
    parent_digest: Mapped[str | None]  # the token that opened this session, and whose end closes it
    created_at: Mapped[Created]
    expires_at: Mapped[datetime | None]


class ResetLink(Base):
    """An account's one open link for choosing a new password. Deleted when the password changes."""

    __tablename__ = "reset_links"

    user_id: Mapped[UserId] = mapped_column(primary_key=True)
    digest: Mapped[str] = mapped_column(unique=True)
    created_by: Mapped[UserId]
    expires_at: Mapped[datetime]


class Project(Base):
    __tablename__ = "projects"

    id: Mapped[Id]
    name: Mapped[str]
    repeat_share: Mapped[float] = mapped_column(default=0.0)
    created_at: Mapped[Created]


class Member(Base):
    __tablename__ = "members"

    project_id: Mapped[ProjectId] = mapped_column(primary_key=True)
    user_id: Mapped[UserId] = mapped_column(primary_key=True, index=True)
    role: Mapped[str]  # lead or annotator
    created_at: Mapped[Created]


class Invitation(Base):
    """Deleted when it is accepted."""

    __tablename__ = "invitations"

    id: Mapped[Id]
    project_id: Mapped[ProjectId] = mapped_column(index=True)
    role: Mapped[str]
    label: Mapped[str | None]
    digest: Mapped[str] = mapped_column(unique=True)
    created_by: Mapped[UserId]
    created_at: Mapped[Created]
    expires_at: Mapped[datetime]
