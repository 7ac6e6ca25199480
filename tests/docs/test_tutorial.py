"""The tutorial's commands, run as they are written. The answers given in the app are simulated."""

import os
import re
import subprocess
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from tests.harness import Service
from tests.quality.scenes import idf1
from unswap import formats
from unswap.simulation import Annotator
from unswap_client import Client

TUTORIAL = (Path(__file__).parents[2] / "docs/tutorial.md").read_text()
ANSWERS = int(re.search(r"fewer\s+than\s+(\d+)\s+answers", TUTORIAL)[1])


def test_the_tutorial_corrects_the_file(tmp_path):
    make, serve, upload, *rest = re.findall(r"^```sh\n(.*?)^```", TUTORIAL, flags=re.MULTILINE | re.DOTALL)
    service = Service(tmp_path / "service", env={"UNSWAP_TOKEN": ""})
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = service.env | {"PATH": path, "UNSWAP_URL": service.url, "NO_PROXY": "127.0.0.1"}

    def run(commands):
        done = subprocess.run(["sh", "-ec", commands], cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, f"{commands}\n{done.stderr}"

    def read(name):
        source = formats.read(tmp_path / name, options=formats.ReadOptions(identities="use"))
        return source, Annotator(source.detections, replace(truth, size=None), radius=15)

    def score(name):
        source, annotator = read(name)
        return idf1(source.detections.identity, annotator.identity, np.count_nonzero(annotator.identity))

    run(make)
    truth = formats.read(tmp_path / "truth.csv").detections
    assert serve == "unswap serve\n"  # which `service` runs, on a free port and with no browser
    with service, Client(service.url, (service.data_dir / "token").read_text()) as client:
        run(upload)
        (video,), (source, annotator) = client.videos(), read("pond.slp")
        while (video := client.video(video.id)).result.advice.label != "Fine to stop":
            assert video.answers < ANSWERS - 1
            (question,) = client.questions(video.id, 1)
            verdict = annotator.answer(*source.rows([question.a, question.b]))
            client.wait(client.answer(video.id, question.a, question.b, verdict).job_id)
        run("".join(rest))

    (plot,) = re.findall(r"^```python\n(.*?)^```", TUTORIAL, flags=re.MULTILINE | re.DOTALL)
    (tmp_path / "plot.py").write_text(plot)
    run("MPLBACKEND=agg python plot.py && test -s distance.png")
    before, after = (pd.read_csv(tmp_path / f"{n}.csv").query("statistic == 'distance'") for n in ("before", "after"))
    assert (after.high - after.low).sum() < (before.high - before.low).sum() / 2
    assert after.value.between(before.low, before.high).sum() >= 5

    scores = {name: score(name) for name in ("pond.slp", "pond.corrected.slp", "again.slp")}
    assert scores["pond.slp"] < 85 and scores["pond.corrected.slp"] > 95 and scores["again.slp"] > 95, scores
    assert np.array_equal(read("pond.corrected.slp")[0].detections.position, source.detections.position)
