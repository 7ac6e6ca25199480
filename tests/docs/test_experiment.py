"""The script for a whole experiment, run as it is written. The answers are simulated."""

import re
import zipfile
from pathlib import Path

import numpy as np
import pandas as pd
import pytest

from tests.harness import crossing_scene
from unswap_client import Client

PAGE = (Path(__file__).parents[2] / "docs/scripting.md").read_text()
SCRIPT = re.search(r"^## A whole experiment\n.*?^```python\n(.*?)^```", PAGE, re.DOTALL | re.MULTILINE)[1]


def test_a_second_run_adds_nothing_and_gives_the_same(service, tmp_path, monkeypatch):
    scenes = {f"tank-{seed}": crossing_scene(seed, meetings=3) for seed in range(2)}
    (tmp_path / "recordings").mkdir()
    for name, scene in scenes.items():
        (tmp_path / f"recordings/{name}.csv").write_bytes(scene.csv)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("UNSWAP_URL", service.url)
    monkeypatch.setenv("UNSWAP_TOKEN", service.token)

    def reply(prompt):
        name, a, b = re.match(r"(\S+): are (\d+) and (\d+)", prompt).groups()
        return scenes[name].verdict(int(a), int(b))

    def run():
        exec(SCRIPT, {"input": reply})
        with zipfile.ZipFile("tank-study.zip") as archive, Client() as client:
            (project,) = (each for each in client.projects() if each.name == "Tank study")
            videos = [(video.id, video.answers) for video in client.videos(project.id)]
            return videos, Path("statistics.csv").read_text(), {name: archive.read(name) for name in archive.namelist()}

    first = run()
    assert run() == first
    assert len(first[0]) == 2 and all(answers for _, answers in first[0])

    table = pd.read_csv("statistics.csv")
    assert table.groupby("video").size().to_dict() == dict.fromkeys(scenes, 7)
    for name, scene in scenes.items():
        position = pd.read_csv(f"recordings/{name}.csv")[["x", "y"]].to_numpy()
        true = sorted(0.05 * np.hypot(*np.diff(position[scene.truth == k], axis=0).T).sum() for k in (1, 2))
        found = table[(table.video == name) & (table.statistic == "distance")]
        assert (sorted(found.value), set(found.unit)) == (pytest.approx(true, rel=0.02), {"cm"})
