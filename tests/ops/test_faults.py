"""Each fault is followed by the same demands: every acknowledged answer is there, every job has ended with no one's
help, and no older result has replaced a newer one."""

import csv
import os
import signal
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing, contextmanager

import psutil
import pytest
from redis import Redis as RedisClient
from sqlalchemy import select
from sqlalchemy.exc import OperationalError

from tests.harness import Postgres, Redis, Service, crossing_scene, ok, upload, wait_until
from unswap_client import ApiError, Client
from unswap_store import Store
from unswap_store.tables import Job, Result, Video

# Short leases keep the tests quick. Many attempts keep a busy machine's missed heartbeats from failing a job.
SETTINGS = {"UNSWAP_JOB_LEASE_SECONDS": "3", "UNSWAP_SWEEP_SECONDS": "0.3", "UNSWAP_JOB_MAX_ATTEMPTS": "100"}
SCENE = crossing_scene(meetings=40)
everywhere = pytest.mark.parametrize("site", ["laptop", "lab"], indirect=True)
in_a_lab = pytest.mark.parametrize("site", ["lab"], indirect=True)


@pytest.fixture(scope="module")
def site(request, tmp_path_factory):
    """`unswap serve` with its workers. A lab has its own PostgreSQL and Redis, since tests stop them."""
    with ExitStack() as stack:
        urls, postgres, redis = {}, None, None
        if request.param == "lab":
            if not (Postgres.installed() and Redis.installed()):
                pytest.skip("needs the system packages postgresql and redis-server")
            postgres, redis = stack.enter_context(Postgres()), stack.enter_context(Redis())
            urls = {"database_url": postgres.create_database(), "broker_url": redis.url}
        service = stack.enter_context(Service(tmp_path_factory.mktemp(request.param), env=SETTINGS, **urls))
        service.postgres, service.redis, service.store = postgres, redis, Store(service.settings)
        stack.callback(service.store.engine.dispose)
        yield service


class Work:
    """One video, and the answers about it that the server has acknowledged."""

    def __init__(self, site, client):
        self.site, self.client, self.acknowledged, self._asked = site, client, [], 0
        video = upload(site.client(), SCENE.csv, objects=2, wait=False)
        self.id, self.fit = video["id"], video["job_id"]

    def answer(self, client=None):
        """A true answer about a new pair, across one of the meetings."""
        offset, meeting = divmod(self._asked, 39)
        self._asked += 1
        a, b = SCENE.detection(1, 30 * meeting + offset), SCENE.detection(1 + meeting % 2, 30 * meeting + 30)
        self.acknowledged.append((client or self.client).answer(self.id, a, b, SCENE.verdict(a, b)))
        return self.acknowledged[-1].job_id

    def start(self, kind):
        return self.answer() if kind == "resample" else self.client.request("POST", f"/videos/{self.id}/start")["id"]

    def freeze_in_mid_job(self, kind):
        """Returns the id of a running job, and the pid of its worker, which is stopped outside any transaction."""
        self.client.wait(self.fit)
        for _ in range(100):
            job_id = self.start(kind)
            wait_until(lambda job_id=job_id: self.status(job_id) != "queued", interval=0.002)
            pid = self.site.worker_pids()[kind]
            os.kill(pid, signal.SIGSTOP)
            wait_until(lambda pid=pid: psutil.Process(pid).status() == psutil.STATUS_STOPPED, interval=0.002)
            if self.status(job_id) == "running" and self._unlocked(job_id):
                return job_id, pid
            os.kill(pid, signal.SIGCONT)
            self.client.wait(job_id)
        pytest.fail("no job lasted long enough to be interrupted")

    def status(self, job_id):
        with self.site.store.read() as db:
            return db.get_one(Job, job_id).status

    def _unlocked(self, job_id):
        engine = self.site.store.engine
        try:
            if engine.name == "sqlite":
                with closing(sqlite3.connect(engine.url.database, timeout=0.1)) as connection:
                    connection.execute("BEGIN IMMEDIATE")
            else:
                with engine.connect() as connection:
                    connection.execute(
                        select(Job, Video).join(Video).filter(Job.id == job_id).with_for_update(nowait=True)
                    )
        except (OperationalError, sqlite3.OperationalError):
            return False
        return True

    def check(self):
        wait_until(lambda: all(job.ended for job in self.client.jobs(self.id)), interval=0.2)
        assert {job.status for job in self.client.jobs(self.id)} == {"succeeded"}
        assert sorted(each.id for each in self.client.answers(self.id)) == sorted(each.id for each in self.acknowledged)

        video = self.client.video(self.id)
        assert video.result.revision == video.revision == len(self.acknowledged)
        with self.site.store.read() as db:
            published = select(Result).where(Result.video_id == self.id)
            # The newest has not been superseded.
            results = db.scalars(published.order_by(Result.superseded_at.nulls_last())).all()
        for stamps in ([result.revision for result in results], [result.generation for result in results]):
            assert stamps == sorted(stamps)

        exported = self.site.client().get(f"/videos/{self.id}/tracks").raise_for_status().text
        track = {int(row["detection"]): row["track"] for row in csv.DictReader(exported.splitlines())}
        for each in self.acknowledged:
            assert (track[each.a] == track[each.b] != "0") == (each.answer == "same")
        return results


@pytest.fixture
def work(site):
    with Client(site.url, site.token, retry_seconds=300) as client:
        yield Work(site, client)


@contextmanager
def full_disk(site, queues):
    """No file can grow, for the API (None) and the workers of `queues`."""
    if not hasattr(psutil, "RLIMIT_FSIZE"):
        pytest.skip("needs Linux to limit a running process's files")
    pids = site.worker_pids() | {None: site.pid}
    processes = [psutil.Process(pids[queue]) for queue in queues]
    usual = psutil.Process().rlimit(psutil.RLIMIT_FSIZE)
    for process in processes:
        process.rlimit(psutil.RLIMIT_FSIZE, (0, usual[1]))
    try:
        yield
    finally:
        for process in filter(psutil.Process.is_running, processes):
            process.rlimit(psutil.RLIMIT_FSIZE, usual)


@everywhere
@pytest.mark.parametrize("kind", ["fit", "resample"])
def test_a_worker_is_killed_in_mid_job(work, kind):
    job_id, pid = work.freeze_in_mid_job(kind)
    os.kill(pid, signal.SIGKILL)
    work.answer()
    work.check()
    assert work.client.job(job_id).attempts >= 2


@everywhere
def test_the_server_is_killed_right_after_an_answer(site, work):
    work.client.wait(work.fit)
    workers = [psutil.Process(pid) for pid in site.worker_pids().values()]
    work.answer()
    site.process.kill()
    site.process.wait()
    wait_until(lambda: not any(map(alive, workers)))
    site.start()
    work.check()


def alive(process):
    try:
        return process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@everywhere
def test_everything_is_killed_in_mid_job_while_someone_answers(site, work):
    job_id, _ = work.freeze_in_mid_job("fit")
    with ThreadPoolExecutor() as pool:
        answering = pool.submit(lambda: [work.answer() for _ in range(20)])
        wait_until(lambda: len(work.acknowledged) >= 3, interval=0.002)
        site.kill()
        site.start()
        answering.result()
    work.check()
    assert work.client.job(job_id).attempts >= 2


@everywhere
def test_a_task_is_delivered_many_times(site, work):
    for _ in range(3):
        work.answer()
        for queue in ("fit", "resample") * 3:
            site.store.wake(queue)
        work.client.wait(work.acknowledged[-1].job_id)
    revisions = [result.revision for result in work.check()]
    assert len(set(revisions)) == len(revisions)


@everywhere
def test_the_disk_fills_under_the_server(site, work):
    work.client.wait(work.answer())
    api, before = site.client(), ok(site.client().get("/videos"))["total"]
    with full_disk(site, [None, "resample"]), Client(site.url, site.token, retry_seconds=0) as impatient:
        refused = api.post("/videos", files={"detections": SCENE.csv})
        assert (refused.status_code, refused.json()["error"]["code"]) == (503, "unavailable")
        if site.postgres is None:
            with pytest.raises(ApiError) as refusal:
                work.answer(impatient)
            assert refusal.value.status == 503
        else:  # the database is on another disk, so only the result cannot be written
            job_id = work.answer(impatient)
            wait_until(lambda: work.client.job(job_id).attempts >= 2)
        assert work.client.questions(work.id)
    work.answer()
    work.check()
    assert ok(api.get("/videos"))["total"] == before


@in_a_lab
def test_redis_is_restarted(site, work):
    work.client.wait(work.fit)
    site.redis.stop()
    work.answer()
    work.start("fit")
    assert site.client().get("/ready").status_code == 503
    site.redis.start()
    work.check()
    wait_until(lambda: site.client().get("/ready").is_success)


@in_a_lab
def test_redis_is_flushed_with_messages_waiting(site, work):
    _, pid = work.freeze_in_mid_job("fit")
    with RedisClient.from_url(site.redis.url) as broker:
        work.answer()
        work.start("fit")
        wait_until(lambda: broker.llen("fit"))
        broker.flushall()
    os.kill(pid, signal.SIGCONT)
    work.check()
    work.answer()
    work.check()


@in_a_lab
def test_postgres_crashes_in_mid_job(site, work):
    _, pid = work.freeze_in_mid_job("fit")
    work.answer()
    site.postgres.stop()
    os.kill(pid, signal.SIGCONT)
    assert site.client().get(f"/videos/{work.id}").status_code == 503
    with ThreadPoolExecutor() as pool:
        answering = pool.submit(work.answer)
        site.postgres.start()
        answering.result()
    work.check()


@in_a_lab
def test_a_worker_wakes_up_after_its_job_went_to_another(site, work):
    job_id, pid = work.freeze_in_mid_job("resample")
    other = site.start_worker("--queue", "resample")
    try:
        work.client.wait(job_id)
        work.client.wait(work.answer())
    finally:
        os.kill(pid, signal.SIGCONT)
        other.terminate()
        other.wait()
    # Jobs of one video go in turn within a worker, so this one follows whatever the sleeper still does.
    work.client.wait(work.answer())
    revisions = [result.revision for result in work.check()]
    assert len(set(revisions)) == len(revisions)
