"""The job queue's rules, on both databases, with the test in the place of the workers."""

import errno
import os
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing
from datetime import timedelta

import pytest
from sqlalchemy import select, update

from unswap import InputError
from unswap_server.cli.worker import Queue
from unswap_store import housekeeping, jobs, leases, results, videos
from unswap_store.broker import Broker
from unswap_store.tables import Job, Project, Result, User, Video, new_id, now
from unswap_worker import runner
from unswap_worker.running import Running, Stopped


def add_video(store, resumable=False):
    with store.write() as db:
        user, project = User(name="Lead"), Project(name="Project")
        db.add_all([user, project])
        db.flush()
        blank = dict.fromkeys(("name", "fingerprint", "filename", "original_key", "source_key"), "")
        video = Video(project_id=project.id, created_by=user.id, report={}, dimensions=2, boxes=False, **blank)
        video.resumable = resumable
        db.add(video)
    return video.id


def ask(store, video_id, work):
    with store.write() as db:
        return work(db, videos.lock(db, video_id)).id


def job(store, job_id):
    with store.read() as db:
        return db.get(Job, job_id)


def set_job(store, job_id, **values):
    with store.write() as db:
        db.execute(update(Job).where(Job.id == job_id).values(**values))


def publish(store, video_id, generation, revision):
    figures = dict.fromkeys(("answers", "tracks", "ess", "top_impact"), 0)
    result = Result(id=new_id(), video_id=video_id, generation=generation, revision=revision, outlook={}, **figures)
    result.converged, result.questions, result.contradictions, result.effect = True, [], [], {}
    result.file_key = f"videos/{video_id}/results/{result.id}.npz"
    store.files.put(result.file_key, b"draws")
    with store.write() as db:
        return results.publish(db, videos.lock(db, video_id), result) and result


def test_a_burst_joins_one_waiting_job_but_never_a_running_one(store):
    video = add_video(store, resumable=True)
    with ThreadPoolExecutor(4) as pool:
        (first,) = set(pool.map(lambda _: ask(store, video, videos.resample), range(8)))
    running = leases.claim_next(store, "resample", "worker")
    second = ask(store, video, videos.resample)

    assert running.id == first != second
    assert leases.claim_next(store, "resample", "other") is None
    runner.run(store, running, lambda _: None)
    assert leases.claim_next(store, "resample", "other").id == second


def test_each_job_goes_to_one_of_several_workers(store):
    queued = [ask(store, add_video(store), videos.start) for _ in range(5)]
    with ThreadPoolExecutor(4) as pool:
        claimed = list(pool.map(lambda worker: leases.claim_next(store, "fit", str(worker)), range(12)))
    assert sorted(each.id for each in claimed if each) == sorted(queued)


def test_resampling_waits_for_its_own_first_fit_and_for_no_other(store):
    new, annotated = add_video(store), add_video(store, resumable=True)
    ask(store, new, videos.start)
    ask(store, annotated, videos.start)
    waiting, urgent = ask(store, new, videos.resample), ask(store, annotated, videos.resample)
    fit = leases.claim_next(store, "fit", "worker")

    assert leases.claim_next(store, "resample", "worker").id == urgent
    assert leases.claim_next(store, "resample", "worker") is None
    runner.run(store, fit, lambda _: publish(store, new, 1, 0))
    assert leases.claim_next(store, "resample", "worker").id == waiting


def test_describing_appearance_takes_up_only_a_worker_of_its_own(store):
    described = ask(store, add_video(store), lambda db, video: jobs.enqueue(db, video, "appearance"))
    claimed = {queue.value: leases.claim_next(store, queue.value, "worker") for queue in Queue}
    assert claimed.keys() == set(jobs.QUEUES)
    assert {queue: each.id for queue, each in claimed.items() if each} == {"appearance": described}


def test_a_fit_that_answers_wait_for_goes_ahead_of_a_batch(store):
    batch, annotated = ask(store, add_video(store), videos.start), add_video(store)
    awaited = ask(store, annotated, videos.start)
    ask(store, annotated, videos.resample)
    assert [leases.claim_next(store, "fit", "worker").id for _ in range(2)] == [awaited, batch]


@pytest.mark.parametrize("broker", ["sqlite", "redis"])
def test_a_waiting_job_is_announced_again_only_once_its_message_is_gone(store, broker, request):
    if broker == "redis":
        url = request.getfixturevalue("redis_server").create_database()
        store.broker = Broker(store.settings.model_copy(update={"broker_url": url}))
    video = add_video(store)
    with store.write() as db:
        db.add(Job(video_id=video, kind="fit", due_at=now() - timedelta(minutes=1)))
    for _ in range(2):
        for _ in range(3):
            leases.sweep(store)
        with store.broker.celery.connection_for_read() as connection:
            assert connection.default_channel.queue_purge("fit") == 1


def test_a_worker_that_lost_its_lease_can_write_nothing(store):
    job_id = ask(store, add_video(store), videos.start)
    slow = leases.claim_next(store, "fit", "slow")
    leases.sweep(store)
    assert leases.heartbeat(store, slow, 0.5) and job(store, job_id).progress == 0.5

    set_job(store, job_id, lease_ends_at=now() - timedelta(seconds=1))
    leases.sweep(store)
    assert leases.claim_next(store, "fit", "quick").attempts == 2

    assert not leases.heartbeat(store, slow, 0.6)
    with pytest.raises(Stopped), Running(store, slow).write():
        pass
    runner.run(store, slow, lambda _: None)
    assert (job(store, job_id).status, job(store, job_id).worker_id) == ("running", "quick")


def test_a_job_that_keeps_killing_its_worker_fails_with_those_that_wait_on_it(store):
    video = add_video(store)
    fit, waiting = ask(store, video, videos.start), ask(store, video, videos.resample)
    for _ in range(store.settings.job_max_attempts):
        assert leases.claim_next(store, "fit", "worker")
        leases.release_worker(store, "worker", crashed=True)
    for ended in (job(store, fit), job(store, waiting)):
        assert ended.status == "failed" and "after 3 attempts" in ended.error


def test_stopping_a_worker_uses_up_no_attempt(store):
    job_id = ask(store, add_video(store), videos.start)
    leases.claim_next(store, "fit", "worker")
    leases.release_worker(store, "worker", crashed=False)
    assert (job(store, job_id).status, job(store, job_id).attempts) == ("queued", 0)


@pytest.mark.parametrize(
    ("error", "status"), [(InputError("too few objects"), "failed"), (OSError(errno.ENOSPC, "No space"), "queued")]
)
def test_bad_input_fails_at_once_and_other_errors_are_tried_again_later(store, error, status):
    def handler(_):
        raise error

    job_id = ask(store, add_video(store), videos.start)
    runner.run(store, leases.claim_next(store, "fit", "worker"), handler)
    ended = job(store, job_id)
    assert ended.status == status
    assert ended.error == "too few objects" if status == "failed" else ended.due_at > ended.started_at


def test_an_older_result_never_replaces_a_newer_one(store):
    video = add_video(store)
    assert publish(store, video, generation=1, revision=5)
    assert not publish(store, video, generation=1, revision=4)
    assert not publish(store, video, generation=2, revision=4)
    newest = publish(store, video, generation=2, revision=5)
    assert not publish(store, video, generation=1, revision=6)
    with store.read() as db:
        assert db.get(Video, video).result_id == newest.id


@pytest.mark.parametrize(("status", "minutes_ago", "queued"), [("failed", 5, 1), ("failed", 0, 0), ("cancelled", 5, 0)])
def test_failed_resampling_is_queued_again_after_a_pause(store, status, minutes_ago, queued):
    video = add_video(store)
    result = publish(store, video, generation=1, revision=0)
    with store.write() as db:
        db.get(Video, video).revision = 1
        db.get(Result, result.id).created_at = now() - timedelta(hours=1)
    ended = now() - timedelta(minutes=minutes_ago)
    set_job(store, ask(store, video, videos.resample), status=status, finished_at=ended)
    housekeeping.catch_up(store)
    with store.read() as db:
        assert len(jobs.find(db, video, "resample", "queued")) == queued


def test_clean_up_removes_old_draws_jobs_and_messages_and_keeps_the_newest(store):
    video = add_video(store)
    old, recent, newest = (publish(store, video, 1, revision) for revision in range(3))
    job_ids = []
    for _ in range(2):
        job_ids.append(ask(store, video, videos.start))
        set_job(store, job_ids[-1], status="failed", finished_at=now() - timedelta(days=30))
    with store.write() as db:
        db.get(Result, old.id).superseded_at = now() - timedelta(hours=1)
    store.wake("index")
    with store.broker.celery.connection_for_read() as connection:
        assert connection.default_channel.basic_get("index", no_ack=True)

    housekeeping.clean_up(store)

    assert {file.key for file in store.files.list()} == {recent.file_key, newest.file_key}
    with store.read() as db:
        assert db.scalars(select(Job.id)).all() == job_ids[1:]
        assert db.get(Result, old.id).file_key is None
    with closing(sqlite3.connect(store.settings.data_dir / "broker.sqlite")) as broker:
        assert not broker.execute("SELECT * FROM kombu_message WHERE NOT visible").fetchall()


def test_only_old_files_that_nothing_names_are_orphans(store):
    video = add_video(store)
    kept = {publish(store, video, 2, 0).file_key, videos.state_key(video, 2), f"videos/{video}/original"}
    for key in (*kept, videos.state_key(video, 1), f"videos/{video}/results/lost.npz"):
        store.files.put(key, b"")
        os.utime(store.files.local_path(key), (0, 0))
    store.files.put(being_written := videos.state_key(video, 3), b"")

    housekeeping.delete_orphans(store)
    assert {file.key for file in store.files.list()} == {*kept, being_written}
