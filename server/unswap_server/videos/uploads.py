"""Taking in an upload. The files are stored before the row that names them, and removed if it is never committed."""

import hashlib
import json
import re
from dataclasses import asdict
from functools import partial
from pathlib import Path

from fastapi import UploadFile
from sqlalchemy import select
from sqlalchemy.orm import Session

from unswap import formats
from unswap.errors import InputError
from unswap_server import idempotency
from unswap_server.access import get_project, project_ids
from unswap_server.errors import Conflict, Forbidden, TooLarge
from unswap_server.schemas import MAX_NAME
from unswap_server.videos import counts, dividing, method, schemas
from unswap_store import Store, media, removal, videos
from unswap_store.reading import read_detections
from unswap_store.tables import Media, Project, User, Video, new_id

DEMO_KEY = "unswap-demo"
K33_KEY = "unswap-k33-"  # and the project's id


def create(store: Store, user: User, upload: schemas.Upload, key: str | None) -> str:
    """Returns the id of the new video, or of the one that this request made when it was first sent."""
    _check_size(upload.detections, store.settings.max_detections_bytes, "detections")
    _check_size(upload.media, store.settings.max_media_bytes, "media")
    fingerprint = _fingerprint(upload)
    with store.read() as db:
        project_id = _project_id(db, user, upload.project_id)
        if earlier := _earlier(db, user, key, fingerprint):
            return earlier
    filename = _clean_name(upload.detections.filename, "detections")
    options = _options(upload.options)

    video = Video(id=new_id(), project_id=project_id, created_by=user.id, idempotency_key=key, fingerprint=fingerprint)
    video.filename, video.name = filename, upload.name or _default_name(upload, filename)
    video.objects, video.first_frame = upload.objects, upload.first_frame
    video.objects_by_class, video.returns = counts.parse(upload.objects_by_class), upload.returns
    video.strategy, video.max_gap_seconds = upload.strategy, upload.max_gap_seconds
    video.model, video.schedule = method.parse_model(upload.model), upload.schedule
    video.target = upload.target
    with removal.unless_committed(store, video.id):
        media_key = _store_files(store, video, upload, options)
        with store.write() as db:
            db.get(User, user.id, with_for_update={"key_share": True})  # two copies of one request go in turn
            if earlier := _earlier(db, user, key, fingerprint):
                return earlier
            db.add(video)
            db.flush()
            if upload.media and media_key:
                media.attach(db, video, media_key, _clean_name(upload.media.filename, "video"), upload.first_frame)
            if upload.start:
                videos.start(db, video)
    return video.id


def reread(store: Store, video: Video, options: formats.ReadOptions) -> None:
    """Read a draft's file again. Once tracking has begun, answers may refer to its detections, so they are fixed."""
    _require_draft(video)
    with store.read() as db:
        attached = db.get(Media, video.id)
    footage = partial(store.files.local_path, attached.file_key) if attached else None
    store.files.verify(video.original_key)
    source = read_detections(store.files.local_path(video.original_key), video.filename, options, footage)
    source_key, before = _put_source(store, video, source), store.source(video)
    with store.write() as db:
        video = videos.lock(db, video.id)
        _require_draft(video)
        if video.divisions == dividing.by_default(video, before):  # nobody has chosen otherwise
            video.divisions = dividing.by_default(video, source)
        replaced = [video.source_key, *media.realign(db, video)]
        _set_source(video, source, source_key)
        counted = (video.objects_by_class or {}).items()
        video.objects_by_class = {name: most for name, most in counted if name in source.class_names} or None
        method.check(video, db)
    media.discard(store.files, replaced)


def require_read_alike(video: Video, options: str | None, first_frame: int | None) -> None:
    """Only what is given is compared."""
    had = asdict(formats.ReadOptions.from_dict(video.read_options or {})) | {"first_frame": video.first_frame}
    given = asdict(_options(options)) | {"first_frame": first_frame}
    if others := [name for name, value in given.items() if value is not None and value != had[name]]:
        raise Conflict(
            f'It is already uploaded as "{video.name}", with another {" and ".join(others)}, and its answers refer to '
            "the detections as they were read. Delete that video, or upload this under another name."
        )


def _require_draft(video: Video) -> None:
    if video.generation:
        raise Conflict("Tracking has begun, so the detections can no longer change. Upload the file again.")


def _check_size(file: UploadFile | None, limit: int, field: str) -> None:
    if file is not None and (file.size or 0) > limit:
        raise TooLarge(f"The {field} file is larger than the limit of {limit:,} bytes.")


def _fingerprint(upload: schemas.Upload) -> str:
    content = hashlib.sha256()
    while chunk := upload.detections.file.read(2**20):
        content.update(chunk)
    fields = upload.model_dump(exclude={"detections", "media"}, exclude_defaults=True)
    return idempotency.fingerprint(content.digest(), upload.media and upload.media.size, fields)


def _earlier(db: Session, user: User, key: str | None, fingerprint: str) -> str | None:
    video = key and db.scalar(select(Video).where(Video.created_by == user.id, Video.idempotency_key == key))
    if not video:
        return None
    idempotency.require_same(video.fingerprint, fingerprint)
    return video.id


def _project_id(db: Session, user: User, wanted: str | None) -> str:
    if wanted is not None:
        return get_project(db, user, wanted, lead=True).id
    led = select(Project.id).where(Project.id.in_(project_ids(user, led=True))).order_by(Project.created_at)
    if first := db.scalar(led.limit(1)):
        return first
    raise Conflict("Create a project first.") if user.owner else Forbidden("Only a lead can upload a video.")


def _options(text: str | None) -> formats.ReadOptions:
    try:
        values = json.loads(text or "{}")
    except (ValueError, RecursionError) as error:
        raise InputError("options must be a JSON object") from error
    return formats.ReadOptions.from_dict(values)


def _clean_name(filename: str | None, otherwise: str) -> str:
    """Only ever shown: files are stored under keys of our own."""
    name = re.sub(r"[\x00-\x1f\x7f\ud800-\udfff]", "", filename or "")
    return re.split(r"[/\\]", name)[-1].strip()[-MAX_NAME:] or otherwise


def _default_name(upload: schemas.Upload, filename: str) -> str:
    # Detection files are often all called det.txt; footage has a name of its own.
    best = _clean_name(upload.media.filename, filename) if upload.media else filename
    return best.rpartition(".")[0] or best


def _store_files(store: Store, video: Video, upload: schemas.Upload, options: formats.ReadOptions) -> str | None:
    """Returns the footage's key. The footage may be huge, so it is stored last unless the reader needs it."""
    files, footage = store.files, upload.media
    video.original_key, media_key = f"{videos.folder(video.id)}/original", media.new_key(video.id)

    def store_footage() -> None:
        if footage and not files.exists(media_key):
            files.put(media_key, footage.file)

    def footage_path() -> Path:
        store_footage()
        return files.local_path(media_key)

    upload.detections.file.seek(0)
    files.put(video.original_key, upload.detections.file)
    original = files.local_path(video.original_key)
    source = read_detections(original, video.filename, options, footage_path if footage else None)
    video.divisions = dividing.by_default(video, source) if upload.divisions is None else upload.divisions
    dividing.check(video)
    counts.check(source, video.objects, video.objects_by_class)
    _set_source(video, source, _put_source(store, video, source))
    method.check(video)
    store_footage()
    return media_key if footage else None


def _put_source(store: Store, video: Video, source: formats.Source) -> str:
    key = f"{videos.folder(video.id)}/detections-{new_id()}.npz"
    with store.files.writing(key) as file:
        source.save(file)
    return key


def _set_source(video: Video, source: formats.Source, key: str) -> None:
    video.source_key, video.report, video.read_options = key, asdict(source.report), asdict(source.options)
    video.dimensions, video.boxes = source.detections.position.shape[1], source.detections.size is not None
