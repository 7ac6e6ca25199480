"""Real servers for tests and benchmarks, and the few steps that most tests begin with."""

from tests.harness.backends import Nginx, Postgres, Redis
from tests.harness.cluster import Cluster
from tests.harness.scenes import Scene, crossing_scene
from tests.harness.service import Service
from tests.harness.steps import answer, invite, new_project, ok, tracks_of, upload, wait_for_job
from tests.harness.waiting import free_port, wait_until

__all__ = [
    "Cluster",
    "Nginx",
    "Postgres",
    "Redis",
    "Scene",
    "Service",
    "answer",
    "crossing_scene",
    "free_port",
    "invite",
    "new_project",
    "ok",
    "tracks_of",
    "upload",
    "wait_for_job",
    "wait_until",
]
