from typing import Annotated

from fastapi import APIRouter, Query

from unswap_server.access import Caller, MemberProject, MemberVideo, StoreDep, get_video
from unswap_server.answers.author import SAME_AUTHOR
from unswap_server.questions import leasing, pool, schemas
from unswap_store import results

router = APIRouter(tags=["questions"], dependencies=[SAME_AUTHOR])


@router.get("/videos/{video_id}/questions")
def list_questions(
    video_id: str, store: StoreDep, user: Caller, limit: Annotated[int, Query(ge=1, le=500)] = 10
) -> schemas.Questions:
    """The best questions, leasing none. There are none until the first fit ends."""
    with store.read() as db:
        video = get_video(db, user, video_id, lead=False)
        result, response = results.current(db, video), pool.freshness(db, [video.id])
        questions = pool.open_questions(db, result) if result else []
    response.items = [pool.describe(store, video, question) for question in questions[:limit]]
    return response


@router.post("/videos/{video_id}/questions/next")
def next_questions(
    video: MemberVideo, store: StoreDep, user: Caller, body: schemas.QuestionRequest | None = None
) -> schemas.Questions:
    """Lease questions that nobody else is holding, in place of those that the caller held on this video."""
    return leasing.lease(store, user, video.project_id, video.id, body or schemas.QuestionRequest.model_validate({}))


@router.post("/projects/{project_id}/questions/next")
def next_project_questions(
    project: MemberProject, store: StoreDep, user: Caller, body: schemas.QuestionRequest | None = None
) -> schemas.Questions:
    """The same over a whole project, going where a second should put most right, and last to what is done."""
    return leasing.lease(store, user, project.id, None, body or schemas.QuestionRequest.model_validate({}))
