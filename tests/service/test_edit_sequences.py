"""Random work, compared after every step with a plain model of it."""

import os
import signal

import pytest

from tests.harness import Service, tracks_of, upload, wait_until
from tests.service.editing import Person, lanes_scene


def begin(service, seed):
    api, scene = service.client(), lanes_scene()
    video = upload(api, scene.csv)
    return Person(api, f"/videos/{video['id']}", scene, seed), video["id"]


@pytest.mark.parametrize("seed", range(3))
def test_edits_names_answers_undos_and_refits_match_the_model(any_service, seed):
    person, video_id = begin(any_service, seed)
    for _ in range(40):
        person.act()
        person.check()
    for step in (person.wait, person.refit):
        step()
        person.check()
    assert tracks_of(person.api, video_id).tolist() == person.now.tracks[1:].tolist()
    assert person.done.keys() >= {"name", "answer", "undo"} and len(person.states) > 8

    while len(person.states) > 1:
        person.undo()
        person.check()
    person.wait()
    assert tracks_of(person.api, video_id).tolist() == person.scene.truth[1:].tolist()


def test_killing_the_server_and_the_worker_among_them_loses_nothing(tmp_path):
    with Service(tmp_path, env={"UNSWAP_JOB_LEASE_SECONDS": "5"}) as service:
        person, video_id = begin(service, seed=7)
        for victim in ("worker", "server", "worker"):
            for _ in range(10):
                person.act()
                person.check()
            made = len(person.states)
            while len(person.states) == made:  # so that a job is waiting or under way
                person.edit()
            if victim == "server":
                service.kill()
                service.start()
            else:
                os.kill(wait_until(lambda: service.worker_pids().get("resample")), signal.SIGKILL)
            person.check()
        person.wait()
        person.check()
        assert tracks_of(person.api, video_id).tolist() == person.now.tracks[1:].tolist()
