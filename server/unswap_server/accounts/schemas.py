from datetime import datetime
from typing import Annotated

from pydantic import AfterValidator, Field, StringConstraints

from unswap_server.schemas import Body, Name, Role, Schema

SHORTEST_PASSWORD = 8
LONGEST_SECRET = 1000

Username = Annotated[Name, AfterValidator(str.casefold)]
Secret = Annotated[str, StringConstraints(max_length=LONGEST_SECRET)]
NewPassword = Annotated[str, StringConstraints(min_length=SHORTEST_PASSWORD, max_length=LONGEST_SECRET)]


class Me(Schema):
    id: str
    name: str
    username: str | None
    role: Role = Field(description="`lead` if the user leads any project.")
    owner: bool = Field(description="The first lead, who holds UNSWAP_TOKEN and leads every project.")
    has_password: bool


class Session(Schema):
    user: Me | None


class SignIn(Body):
    """Either a token, or a username and a password."""

    token: Secret | None = None
    username: Username | None = None
    password: Secret | None = None


class MeUpdate(Body):
    name: Name | None = None
    username: Username | None = None
    password: NewPassword | None = None
    current_password: Secret | None = Field(None, description="Needed to replace a password.")


class PasswordReset(Body):
    password: NewPassword


class ResetLink(Schema):
    code: str = Field(description="Shown only this once.")
    url: str
    expires_at: datetime


class ResetCode(Body):
    code: Secret


class ResetPreview(Schema):
    name: str
    username: str


class ResetAcceptance(ResetCode):
    password: NewPassword


class TokenCreate(Body):
    name: Name


class Token(Schema):
    id: str
    name: str
    created_at: datetime


class NewToken(Token):
    token: str = Field(description="Shown only this once.")
