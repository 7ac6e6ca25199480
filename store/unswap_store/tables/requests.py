"""What the API's processes count together."""

from datetime import timedelta

from sqlalchemy.orm import Mapped, mapped_column

from unswap_store.tables.base import Base, Created, Id

ATTEMPT_LIFE = timedelta(hours=1)


class PasswordAttempt(Base):
    """One that failed, or is being checked. It is kept for `ATTEMPT_LIFE`."""

    __tablename__ = "password_attempts"

    id: Mapped[Id]
    # Both are digests: people type their password where the username goes.
    address: Mapped[str] = mapped_column(index=True)
    account: Mapped[str] = mapped_column(index=True)
    created_at: Mapped[Created]


class RequestTiming(Base):
    """One bucket of a histogram: the requests that took longer than the bound below, and at most `bound` seconds."""

    __tablename__ = "request_timings"

    operation: Mapped[str] = mapped_column(primary_key=True)
    status: Mapped[int] = mapped_column(primary_key=True)
    bound: Mapped[str] = mapped_column(primary_key=True)  # as Prometheus writes it
    requests: Mapped[int]
    seconds: Mapped[float]
