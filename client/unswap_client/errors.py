"""What can go wrong. Every message is fit to show."""

from unswap_client.models import Job


class ClientError(Exception):
    """The base of this package's errors."""


class ApiError(ClientError):
    """The server refused a request. `code` is such as ``not_found``, and `field` names the input at fault."""

    def __init__(self, message: str, status: int, code: str, field: str | None = None) -> None:
        super().__init__(message, status, code, field)
        self.status = status
        self.code = code
        self.field = field

    def __str__(self) -> str:
        return str(self.args[0])


class Unreachable(ClientError):
    """No reply came, retries included."""


class JobFailed(ClientError):
    """A job that was waited for failed or was cancelled."""

    def __init__(self, job: Job) -> None:
        super().__init__(job)
        self.job = job

    def __str__(self) -> str:
        if self.job.status == "cancelled":
            return f"Job {self.job.id} was cancelled."
        return f"Job {self.job.id} failed: {self.job.error}"
