"""Record what a release stores and promises, from generated data, in a new folder under `releases/`.

Run it from the project's root with the Python that has the release installed: `python -m tests.compat.record`.
"""

import io
import json
import re
import shutil
import subprocess
import tempfile
import zipfile
from pathlib import Path

import av
import numpy as np

import unswap
from tests.compat import routes, seen, surface
from tests.harness import Postgres, Service, answer, crossing_scene, invite, ok, upload, wait_for_job, wait_until
from tests.harness.service import COMMAND
from tests.harness.steps import PASSWORD
from unswap_server import VERSION
from unswap_server.app import create_app

SCENE = crossing_scene(seed=1, meetings=5)
POSITION = np.loadtxt(io.BytesIO(SCENE.csv), delimiter=",", skiprows=1)[:, 1:]
# A tracker's own identities, which swap at the second meeting.
SWAPPED = np.where(SCENE.frame < 45, SCENE.truth, 3 - SCENE.truth)


def main():
    folder = Path(__file__).with_name("releases") / VERSION
    folder.mkdir(parents=True)
    _write(folder / "openapi.json", _without_prose(create_app().openapi()), depth=3)
    _write(folder / "client.json", routes.client_models(), depth=1)
    _write(folder / "surface.json", surface.describe(), depth=1)
    with tempfile.TemporaryDirectory() as temporary:
        reported = _service(folder, Path(temporary)) | {"trackers": _trackers(folder)}
    _write(folder / "reported.json", reported | {"truth": SCENE.truth.tolist()}, depth=4)


def _trackers(folder):
    looks = np.eye(8)[SCENE.truth] * 0.2 + np.random.default_rng(0).normal(1, 0.5, (len(SCENE.truth), 8))
    extras = {"bare": {}, "identities-and-embeddings": {"identity": SWAPPED, "embedding": looks.round(2)}}
    reported = {}
    for name, extra in extras.items():
        columns = {"frame": SCENE.frame, "position": POSITION, **extra}
        tracker = unswap.Tracker(unswap.Detections(**columns), objects=2 if extra else None)
        answers = [(SCENE.detection(1, 0), SCENE.detection(1, 30), "same")]
        answers += [(SCENE.detection(1, 30), SCENE.detection(2, 60), "different")]
        for given in answers:
            tracker.answer(*given)
        np.savez_compressed(folder / f"{name}.detections.npz", **columns)
        with (folder / f"{name}.tracker.npz").open("wb") as file:
            tracker.save(file)
        reported[name] = {"seen": seen.tracker(tracker), "answers": answers}
    return reported


def _service(folder, temporary):
    with Service(temporary / "laptop") as service:
        api = service.client()
        filmed = upload(api, SCENE.csv, media=_footage(temporary / "tank.mp4"), objects=2, name="Zoë's 魚")
        videos = {"filmed": filmed["id"], "tracked": upload(api, _mot(), filename="results.txt")["id"]}
        videos["draft"] = upload(api, SCENE.csv, start=False, objects=2)["id"]
        waiting = upload(api, SCENE.csv, objects=2, name="Waiting")["id"]
        _settle(api)
        annotator = invite(service, filmed["project_id"], name="An annotator")
        for name in ("filmed", "tracked"):
            _work_on(videos[name], api, annotator)
        _settle(api)
        service.stop()

    # An upgrade can come while an answer waits for its job.
    with Service(temporary / "laptop", worker=False) as service:
        api = service.client()
        pair = [SCENE.detection(1, 0), SCENE.detection(1, 149)]
        given = answer(api, waiting, *pair, "same", wait=False)
        reported = {
            "videos": {name: seen.video(api, video_id) for name, video_id in videos.items()},
            "project": seen.project(api, filmed["project_id"]),
            "waiting": {"video_id": waiting, "pair": pair, "revision": given["revision"]},
            "annotator": annotator.user | {"password": PASSWORD, "bearer": annotator.headers["Authorization"][7:]},
        }
        service.stop()

    subprocess.run([*COMMAND, "backup", temporary / "backup.zip"], env=service.env, check=True)
    shutil.copyfile(temporary / "backup.zip", folder / "backup.zip")
    with zipfile.ZipFile(folder / "data-folder.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        for path in sorted(path for path in service.data_dir.rglob("*") if path.is_file()):
            archive.write(path, path.relative_to(service.data_dir))
    _dump(folder, temporary)
    return reported


def _work_on(video_id, lead, annotator):
    """Two people's answers, of which one is changed and one withdrawn, and a name."""
    root, at = f"/videos/{video_id}", SCENE.detection
    answer(lead, video_id, at(1, 0), at(1, 30), "same", seconds=1.25)
    answer(annotator, video_id, at(1, 0), at(1, 30), "same", seconds=2.5)
    changed = answer(annotator, video_id, at(1, 30), at(2, 60), "unsure", source="review")
    wait_for_job(lead, ok(annotator.put(f"{root}/answers/{changed['id']}", json={"answer": "different"}))["job_id"])
    wrong = answer(lead, video_id, at(1, 60), at(2, 90), "same")
    wait_for_job(lead, ok(lead.delete(f"{root}/answers/{wrong['id']}"))["job_id"])
    ok(lead.put(f"{root}/names", json={"name": "Nemo, «the first»", "detection": at(1, 0)}))


def _dump(folder, temporary):
    """The same work on PostgreSQL, whose files are those of the data folder."""
    with Postgres() as postgres:
        url = postgres.create_database()
        lab = Service(temporary / "lab", database_url=url)
        subprocess.run([*COMMAND, "restore", folder / "backup.zip"], env=lab.env, check=True)
        dump = [postgres.program().with_name("pg_dump"), "--column-inserts", "--no-owner", url]
        sql = subprocess.run(dump, check=True, capture_output=True, text=True).stdout
    # Without psql's own commands and the comments, any driver can run it.
    (folder / "postgres.sql").write_text(re.sub(r"^(\\(un)?restrict .*|--.*|)\n", "", sql, flags=re.MULTILINE))


def _settle(api):
    wait_until(lambda: all(job["status"] == "succeeded" for job in ok(api.get("/jobs"))["items"]))


def _mot():
    """The scene as another tracker's boxes, with frames from 1, and then one false box."""
    rows = zip(SCENE.frame + 1, SWAPPED + 6, POSITION - 5, strict=True)
    lines = [f"{frame},{identity},{x:.2f},{y:.2f},10,10,0.9,-1,-1,-1" for frame, identity, (x, y) in rows]
    return "\n".join([*lines, "70,9,30,30,10,10,0.2,-1,-1,-1", ""]).encode()


def _footage(path):
    """Two squares that look alike. The top of each frame shows its number, in eight bits of 64 pixels."""
    with av.open(path, "w") as container:
        stream = container.add_stream("libx264", rate=25, width=512, height=320, pix_fmt="yuv420p")
        for frame in np.unique(SCENE.frame):
            picture = np.full((320, 512, 3), 60, np.uint8)
            picture[:32] = np.repeat(255 * (frame >> np.arange(8) & 1), 64)[:, None]
            for x, y in POSITION[SCENE.frame == frame].astype(int):
                picture[y - 5 : y + 5, x - 5 : x + 5] = (230, 140, 40)
            container.mux(stream.encode(av.VideoFrame.from_ndarray(picture, format="rgb24")))
        container.mux(stream.encode())
    return path


def _without_prose(value):
    if isinstance(value, dict):
        prose = [key for key in ("title", "summary", "description") if isinstance(value.get(key), str)]
        return {key: _without_prose(each) for key, each in value.items() if key not in prose}
    return [_without_prose(each) for each in value] if isinstance(value, list) else value


def _write(path, value, depth):
    path.write_text(_json(value, depth) + "\n", encoding="utf-8")


def _json(value, depth, indent=""):
    """A line for each key down to `depth`, which keeps the files short and searchable."""
    if not (depth and value and isinstance(value, dict)):
        return json.dumps(value, ensure_ascii=False, separators=(",", ":"))
    lines = [f"{indent} {json.dumps(key)}: {_json(each, depth - 1, indent + ' ')}" for key, each in value.items()]
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


if __name__ == "__main__":
    main()
