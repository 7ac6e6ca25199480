"""Every setting, read from environment variables that start with UNSWAP_."""

from pathlib import Path
from typing import Literal

import platformdirs
from pydantic import Field, PositiveFloat, PositiveInt, SecretStr, ValidationError, field_validator
from pydantic_settings import BaseSettings, SettingsConfigDict

from unswap.errors import InputError

GIB = 2**30


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="UNSWAP_", env_ignore_empty=True, hide_input_in_errors=True)

    data_dir: Path = Field(default_factory=lambda: platformdirs.user_data_path("unswap", appauthor=False))
    database_url: str | None = Field(default=None, pattern=r"^(postgres|postgresql|postgresql\+psycopg|sqlite)://")
    broker_url: str | None = Field(default=None, pattern=r"^(rediss?|redis\+socket)://")
    files: str | None = None
    token: SecretStr | None = None
    public_url: str | None = Field(default=None, pattern=r"^https?://[^/]+/?$")

    max_detections_bytes: PositiveInt = 2 * GIB
    max_media_bytes: PositiveInt = 50 * GIB

    job_lease_seconds: PositiveFloat = 20
    job_max_attempts: PositiveInt = 3
    sweep_seconds: PositiveFloat = 2
    question_lease_seconds: PositiveFloat = 120
    resample_threads: PositiveInt = 2
    cached_videos: PositiveInt = 16
    keep_days: PositiveFloat = 7

    log_format: Literal["text", "json"] = "text"
    log_level: Literal["debug", "info", "warning", "error"] | None = None

    @classmethod
    def load(cls, data_dir: Path | None = None) -> "Settings":
        """Read the environment; a bad value is an InputError that names its variable."""
        try:
            return cls() if data_dir is None else cls(data_dir=data_dir)
        except ValidationError as error:
            problem = error.errors()[0]
            raise InputError(f"UNSWAP_{str(problem['loc'][0]).upper()}: {problem['msg']}") from None

    @field_validator("data_dir")
    @classmethod
    def _absolute(cls, path: Path) -> Path:
        return path.expanduser().resolve()

    @field_validator("log_format", "log_level", mode="before")
    @classmethod
    def _any_case(cls, value: object) -> object:
        return value.lower() if isinstance(value, str) else value

    @property
    def cache_dir(self) -> Path:
        """A local folder whose contents can be deleted at any time."""
        return self.data_dir / "cache"

    @property
    def scratch_dir(self) -> Path:
        """For `scratch_folder`: the system's own temporary folder is often small, or held in memory."""
        return self.cache_dir / "spool"
