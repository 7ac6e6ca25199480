from fastapi import APIRouter, Request, Response
from sqlalchemy import select

from unswap_server.access import OWNER_ONLY, Caller, StoreDep
from unswap_server.accounts import credentials, passwords, schemas, service
from unswap_server.errors import NotFound
from unswap_server.schemas import Page, Paging
from unswap_store.tables import Token, User

router = APIRouter(tags=["accounts"])


@router.get("/session")
def get_session(store: StoreDep, request: Request) -> schemas.Session:
    """Who is signed in, if anyone."""
    with store.read() as db:
        return schemas.Session(user=request.state.user and service.describe(db, request.state.user))


@router.post("/session")
def sign_in(body: schemas.SignIn, store: StoreDep, request: Request, response: Response) -> schemas.Me:
    """Sets the session cookie. With it, every request but GET needs the header `X-Requested-With: unswap`."""
    user = service.authenticate(store, request, body)
    with store.write() as db:
        credentials.open_session(db, user, request, response, opened_by=body.token and body.token.strip())
        return service.describe(db, user)


@router.delete("/session", status_code=204)
def sign_out(store: StoreDep, request: Request, response: Response) -> None:
    name = credentials.cookie_name(request)
    if secret := request.cookies.get(name):
        with store.write() as db:
            credentials.revoke(db, credentials.digest(secret))
    response.delete_cookie(name, httponly=True, samesite="strict")


@router.get("/me")
def get_me(store: StoreDep, user: Caller) -> schemas.Me:
    with store.read() as db:
        return service.describe(db, user)


@router.patch("/me")
def update_me(body: schemas.MeUpdate, store: StoreDep, user: Caller, request: Request) -> schemas.Me:
    """A new password signs out the account's other browsers."""
    return service.update(store, request, user, body)


@router.put("/users/{user_id}/password", status_code=204, dependencies=[OWNER_ONLY])
def reset_password(user_id: str, body: schemas.PasswordReset, store: StoreDep) -> None:
    """The first lead gives someone a new password, and signs them out everywhere."""
    password_hash = passwords.hash_password(body.password)
    with store.write() as db:
        user = db.get(User, user_id)
        if user is None:
            raise NotFound("There is no such user.")
        service.set_password(db, user, password_hash)


@router.get("/tokens")
def list_tokens(store: StoreDep, user: Caller, paging: Paging) -> Page[schemas.Token]:
    query = select(Token).where(Token.user_id == user.id, Token.kind == "api").order_by(Token.created_at, Token.id)
    with store.read() as db:
        return paging.page(db, query, [schemas.Token.model_validate(token) for token in paging.rows(db, query)])


@router.post("/tokens", status_code=201)
def create_token(body: schemas.TokenCreate, store: StoreDep, user: Caller) -> schemas.NewToken:
    """A token for scripts. It can do whatever its user can, until it is revoked."""
    secret = credentials.new_secret()
    token = Token(user_id=user.id, kind="api", name=body.name, digest=credentials.digest(secret))
    with store.write() as db:
        db.add(token)
    return schemas.NewToken(id=token.id, name=token.name, created_at=token.created_at, token=secret)


@router.delete("/tokens/{token_id}", status_code=204)
def revoke_token(token_id: str, store: StoreDep, user: Caller) -> None:
    with store.write() as db:
        token = db.get(Token, token_id)
        if token is None or token.user_id != user.id:
            raise NotFound("There is no such token.")
        credentials.revoke(db, token.digest)
