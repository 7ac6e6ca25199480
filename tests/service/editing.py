"""A scene in which motion leaves no doubt, and a person who works on it at random beside a plain model of that work."""

import uuid
from collections import Counter
from dataclasses import dataclass, field, replace

import httpx
import numpy as np

from tests.harness import Scene, ok, wait_for_job
from tests.library.test_edits import random_order, reference


def lanes_scene(objects=3, frames=90):
    """The file's first row is empty, so that detection ids are not rows. `frame` and `truth` are by id."""
    rng = np.random.default_rng(0)
    rows = np.array([(frame, k) for frame in range(frames) for k in rng.permutation(objects) + 1])
    points = np.column_stack([20 + 3 * rows[:, 0], 120 * rows[:, 1]]) + rng.normal(0, 0.5, rows.shape)
    lines = [f"{frame},{x:.2f},{y:.2f},{k}" for (frame, k), (x, y) in zip(rows, points, strict=True)]
    text = "\n".join(["frame,x,y,track", "0,,,", *lines, ""])
    return Scene(text.encode(), np.r_[0, rows[:, 1]], np.r_[0, rows[:, 0]])


def shown(api, url):
    """Each detection's track as Review has it, with no wait for the worker."""
    window = ok(api.get(f"{url}/detections"))
    tracks = np.zeros(max(window["id"]) + 1, int)
    tracks[window["id"]] = window["track"]
    return tracks


@dataclass(frozen=True)
class State:
    tracks: np.ndarray
    removed: frozenset = frozenset()  # detections, each with the track that it was removed from
    names: dict = field(default_factory=dict)  # by detection
    answers: tuple = ()


class Person:
    """`states` has what should be there after each act that has not been undone."""

    def __init__(self, api, url, scene, seed):
        self.api, self.url, self.scene, self.rng = api, url, scene, np.random.default_rng(seed)
        self.states, self.done, self.job_id = [State(scene.truth)], Counter(), None
        self.sent = []

    @property
    def now(self):
        return self.states[-1]

    def act(self):
        step = self.rng.choice(
            [self.edit, self.name, self.answer, self.undo, self.refit, self.wait], p=[0.5, 0.1, 0.1, 0.17, 0.05, 0.08]
        )
        step()
        self.done[step.__name__] += 1

    def check(self):
        tracks, meant = shown(self.api, self.url), self.now.tracks
        wrong = [(self.scene.frame[at], meant[at], tracks[at]) for at in np.flatnonzero(tracks != meant)]
        assert not wrong, f"frame, meant, shown: {np.array(wrong).tolist()}, after {self.sent}"
        names = ok(self.api.get(f"{self.url}/names"))["items"]
        assert {each["detection"]: (each["name"], each["track"]) for each in names} == {
            detection: (name, self.now.tracks[detection]) for detection, name in self.now.names.items()
        }
        answers = ok(self.api.get(f"{self.url}/answers", params={"withdrawn": False}))["items"]
        assert sorted((each["a"], each["b"], each["answer"]) for each in answers) == sorted(self.now.answers)

    def send(self, method, route, **request):
        self.sent.append((route, request.get("json")))
        return self.api.request(method, self.url + route, headers={"Idempotency-Key": uuid.uuid4().hex}, **request)

    def edit(self):
        before = self.now
        order = random_order(self.rng, self.scene.frame, before.tracks)
        if order["kind"] == "restore" and before.removed:
            order["track"] = min(before.removed)[1]
        reply = self.send("POST", "/edits", json=order)
        if reply.status_code == httpx.codes.UNPROCESSABLE_ENTITY:
            return
        self.job_id = ok(reply)["job_id"]
        tracks = reference(self.scene.frame, before.tracks, before.removed, **order)
        if order["kind"] in ("split", "end"):  # a new track never takes one of the file's numbers
            tracks[tracks > before.tracks.max()] = max(before.tracks.max(), self.scene.truth.max()) + 1
        lost = {(int(row), order["track"]) for row in np.flatnonzero((tracks == 0) & (before.tracks > 0))}
        answers = tuple(said for said in before.answers if _verdict(tracks, *said[:2]) == said[2])
        assert len(reply.json()["overridden_answers"]) == len(before.answers) - len(answers)
        self.states.append(replace(before, tracks=tracks, removed=before.removed | lost, answers=answers))
        self.done[order["kind"]] += 1

    def name(self):
        (detection,), name, tracks = self._tracked(1), f"Animal {uuid.uuid4().hex[:6]}", self.now.tracks
        ok(self.send("PUT", "/names", json={"name": name, "detection": detection}))
        kept = {other: was for other, was in self.now.names.items() if tracks[other] != tracks[detection]}
        self.states.append(replace(self.now, names=kept | {detection: name}))

    def answer(self):
        """One that the tracks bear out, so that it gives the sampler no cause to change them."""
        a, b = self._tracked(2)
        verdict = _verdict(self.now.tracks, a, b)
        self.job_id = ok(self.send("POST", "/answers", json={"a": a, "b": b, "answer": verdict}))["job_id"]
        self.states.append(replace(self.now, answers=(*self.now.answers, (a, b, verdict))))

    def undo(self):
        if len(self.states) > 1:
            self.job_id = ok(self.send("POST", "/answers/undo", params={"names": True}))["job_id"]
            self.states.pop()

    def refit(self):
        self.job_id = ok(self.send("POST", "/start"))["id"]
        self.wait()

    def wait(self):
        if self.job_id:
            wait_for_job(self.api, self.job_id)

    def _tracked(self, count):
        return self.rng.choice(np.flatnonzero(self.now.tracks), count, replace=False).tolist()


def _verdict(tracks, a, b):
    return "same" if tracks[a] == tracks[b] != 0 else "different"
