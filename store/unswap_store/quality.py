"""What the quality report says of a stored result."""

import math
from collections import Counter

from sqlalchemy import func, select
from sqlalchemy.orm import Session

from unswap.formats.quality import Quality, Work
from unswap.results import Convergence
from unswap_store import answers, edits, results, videos
from unswap_store.tables import Answer, Edit, Media, Result, User, Video
from unswap_store.tracking import SEED


def of(db: Session, video: Video, result: Result) -> Quality:
    cautions = {
        "The newest answers, edits or settings are not in these figures yet.": result.revision < video.revision,
        "These tracks were made with earlier settings than those below.": videos.is_outdated(video, result),
    }
    return Quality(
        title=video.name,
        filename=video.filename,
        outlook=results.outlook(result),
        advice=results.advice(result),
        convergence=Convergence(math.inf if result.r_hat is None else result.r_hat, result.ess, result.converged),
        seed=SEED,
        target=video.target,
        warnings=result.warnings,
        work=_work(db, result),
        settings=_settings(video, db.get(Media, video.id), result),
        cautions=[words for words, applies in cautions.items() if applies],
    )


def _work(db: Session, result: Result) -> list[Work]:
    """A swap's answers count as its edit, and an imported answer is not its importer's."""
    stood = answers.as_of(result.video_id, result.revision).where(Answer.source != "swap")
    given = stood.where(Answer.source != "import").group_by(Answer.user_id)
    totals = given.with_only_columns(Answer.user_id, func.count(), func.coalesce(func.sum(Answer.seconds), 0))
    answered = {user_id: (count, seconds) for user_id, count, seconds in db.execute(totals)}
    edited = Counter(db.scalars(edits.as_of(result.video_id, result.revision).with_only_columns(Edit.user_id)))
    users = db.scalars(select(User).where(User.id.in_({*answered, *edited})))
    work = [Work(user.name, *answered.get(user.id, (0, 0.0)), edited[user.id]) for user in users]
    imported = db.scalar(stood.where(Answer.source == "import").with_only_columns(func.count(Answer.id)))
    return [*work, Work("Imported from a file", imported)] if imported else work


def _settings(video: Video, media: Media | None, result: Result) -> dict[str, str]:
    by_class = ", ".join(f"{name}: {most}" for name, most in (video.objects_by_class or {}).items())
    return {
        "Footage": f"{media.name}, {'used' if result.embedding_key else 'not used'} for appearance"
        if media
        else "None",
        "Number of objects": by_class or str(video.objects or "Not given"),
        "One that leaves and returns": "Is the same one" if video.returns else "Is a new one",
        **({"Divisions": "On"} if video.divisions else {}),
        "Model": "The paper's, as given" if video.model else "Fitted to the detections",
        "Moves": "The paper's four" if video.schedule == "paper" else "The default",
        "Last tracked": f"{result.created_at:%Y-%m-%d %H:%M} UTC, at revision {result.revision}",
    }
