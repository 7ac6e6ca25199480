"""What the features' request and response models have in common."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Annotated, Any, Generic, Literal, TypeVar, get_args

from fastapi import Depends, Header, Query
from pydantic import AfterValidator, BaseModel, ConfigDict, Field, StringConstraints, ValidationInfo, field_validator
from sqlalchemy import Select, func, select
from sqlalchemy.orm import Session

T = TypeVar("T")

# The largest whole number that JavaScript holds exactly. It also fits every database column.
MAX_INT = 2**53 - 1
MAX_NAME = 200


def _one_line(text: str) -> str:
    if any(character < " " or character == "\x7f" for character in text):
        raise ValueError("must not hold line breaks or other control characters")
    return text


Name = Annotated[
    str, StringConstraints(strip_whitespace=True, min_length=1, max_length=MAX_NAME), AfterValidator(_one_line)
]
Role = Literal["lead", "annotator"]
DetectionId = Annotated[int, Field(ge=0, le=MAX_INT)]
TrackNumber = Annotated[int, Field(ge=1, le=MAX_INT)]
Frame = Annotated[int, Field(ge=-MAX_INT, le=MAX_INT)]
IdempotencyKey = Annotated[
    str | None,
    Header(
        alias="Idempotency-Key",
        min_length=1,
        max_length=MAX_NAME,
        description="Any unique text. Sending the same request again with it returns the first outcome.",
    ),
]


class Schema(BaseModel):
    """A response."""

    model_config = ConfigDict(from_attributes=True, json_schema_serialization_defaults_required=True)


class Body(BaseModel):
    """A request. A misspelt field is an error, since ignoring it would do something else than was asked."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False)

    @field_validator("*", mode="before")
    @classmethod
    def _no_booleans_for_numbers(cls, value: object, info: ValidationInfo) -> object:
        """Pydantic would take true for 1. Its strict mode would refuse 12.0, which data frames often give."""
        annotation = cls.model_fields[info.field_name or ""].annotation
        if isinstance(value, bool) and bool not in (annotation, *get_args(annotation)):
            raise ValueError("cannot be true or false")
        return value


class Page(Schema, Generic[T]):
    items: list[T]
    total: int
    limit: int
    offset: int


@dataclass(frozen=True)
class Window:
    """The part of a list that was asked for."""

    limit: int
    offset: int

    def rows(self, db: Session, query: Select[T]) -> Sequence[T]:
        return db.scalars(query.limit(self.limit).offset(self.offset)).all()

    def page(self, db: Session, query: Select[Any], items: Sequence[T]) -> Page[T]:
        total = db.execute(select(func.count()).select_from(query.order_by(None).subquery())).scalar_one()
        return Page(items=list(items), total=total, limit=self.limit, offset=self.offset)


async def _window(
    limit: Annotated[int, Query(ge=1, le=500)] = 50, offset: Annotated[int, Query(ge=0, le=MAX_INT)] = 0
) -> Window:
    return Window(limit, offset)


Paging = Annotated[Window, Depends(_window)]
