"""`original` changes identities and nothing else, in every format and whatever the tracks are."""

import io

import numpy as np
import openpyxl
import pandas as pd
import pytest
import sleap_io

from tests.formats import samples
from tests.formats.samples import SAMPLES, export, read
from unswap import InputError, formats

ALONE_IS_A_TRACK = ("cvat", "trackmate", "isbi", "icy", "mtrackj", "label", "ctc", "geff")

written_back = pytest.mark.parametrize("name", SAMPLES)


def suited(name, **options):
    source = read(samples.data(name), **samples.options(name) | options) if options else samples.source(name)
    if not formats.EXPORTERS["original"].suits(source):
        pytest.skip("the format is only read")
    return source


def content(source):
    """By frame and place: all that is known of each detection but its identity, and that identity's name."""
    found = source.detections
    known = [
        part for part in (found.size, found.score, found.keypoints, found.area, found.category) if part is not None
    ]
    names = ["", *source.identity_names]
    return {
        (frame, *np.round(found.position[row], 4)): (str([part[row] for part in known]), names[found.identity[row]])
        for row, frame in enumerate(found.frame.tolist())
    }


@written_back
def test_a_trusted_file_with_no_answers_comes_back_as_it_went_in(name, track):
    source = suited(name, identities="trust")
    tracks = track(source, source.detections.identity_number)
    back = export("original", source, tracks, samples.data(name), names=source.track_names(tracks))
    if source.suffix == ".zip":
        assert samples.unzipped(back) == samples.unzipped(samples.data(name))
    else:
        assert back == samples.data(name)


@written_back
def test_calling_everything_clutter_changes_nothing(name):
    source = suited(name)
    back = export("original", source, np.zeros(23, int), samples.data(name))
    assert content(read(back, **samples.options(name))) == content(source)


@written_back
@pytest.mark.parametrize("seed", range(3))
def test_only_removed_detections_go_and_only_identities_change(name, seed):
    source, random = suited(name), np.random.default_rng(seed)
    found, numbers = source.detections, np.unique(source.detections.identity_number)
    tracks = np.zeros(23, int)
    for frame in np.unique(found.frame):
        rows = np.flatnonzero(found.frame == frame)
        tracks[rows] = random.permutation(numbers)[: len(rows)]
    chance, is_late = random.random(23), found.frame > found.frame.min() + 1
    tracks = np.where(is_late, np.where(chance < 0.3, 0, tracks), found.identity_number)
    removed = is_late & (chance > 0.8)
    back = export("original", source, tracks, samples.data(name), removed=removed)
    before, after = content(source), content(read(back, **samples.options(name)))
    assert set(after) == {key for key, gone in zip(before, removed, strict=True) if not gone}
    name_of = source.track_names(tracks)
    for row in np.flatnonzero(~removed):
        key, (known, old) = list(before.items())[row]
        in_frame = tracks[(found.frame == key[0]) & ~removed]
        assert after[key][0] == known
        if tracks[row]:
            assert after[key][1] == name_of[tracks[row]]
        elif old not in map(name_of.get, in_frame):
            assert after[key][1] == old
        elif not source.report.format.startswith(ALONE_IS_A_TRACK):
            assert after[key][1] in {"", *source.identity_names} - set(map(name_of.get, in_frame))


@pytest.mark.parametrize("name", ["csv", "mot", "trackpy", "deeplabcut", "wide-table", "keypoint-table", "sleap-csv"])
def test_a_correction_undone_gives_the_same_bytes(name):
    source = samples.source(name)
    once = export("original", source, samples.mended(source), samples.data(name))
    again = read(once)
    number = {key: samples.source(name).identity_names.index(old) for key, (_, old) in content(source).items()}
    numbers = np.zeros(3, int)
    numbers[again.detections.identity - 1] = again.detections.identity_number
    assert once != samples.data(name)
    assert export("original", again, numbers[[number[key] for key in content(again)]], once) == samples.data(name)


def table(names):
    return pd.DataFrame(
        [(t, t, 9 * k, name) for t in range(60) for k, name in enumerate(names)], columns=[*"txy", "track"]
    )


SAVED = {
    "csv": (
        lambda frame: frame.to_csv(index=False).encode(),
        lambda file: pd.read_csv(file, dtype=str, na_filter=False),
    ),
    "parquet": (lambda frame: frame.to_parquet(), pd.read_parquet),
    "xlsx": (
        lambda frame: samples.saved(".xlsx", lambda path: frame.to_excel(path, index=False)),
        lambda file: pd.read_excel(file, dtype=object, na_filter=False),
    ),
}


@pytest.mark.parametrize("kind", SAVED)
@pytest.mark.parametrize("names", [("007", "7", "NA"), ("007", "7"), ("None", "Rex"), ("01", "02")])
def test_names_that_look_alike_stay_distinct(kind, names):
    save, load = SAVED[kind]
    source = read(data := save(table(names)))
    assert source.identity_names == names
    tracks = source.detections.identity_number.reshape(60, -1).copy()
    tracks[1:] = tracks[1:, ::-1]
    back = load(io.BytesIO(export("original", source, tracks.ravel(), data)))
    assert back["track"].tolist() == [*names, *names[::-1] * 59]


def test_a_padded_id_far_down_a_file_is_still_its_own():
    data = table(["7", "8"]).to_csv(index=False).encode() + b"60,1,1,7\n60,2,2,007\n"
    assert set(read(data).identity_names) == {"7", "007", "8"}


@pytest.mark.parametrize("names", [("1", "NA"), ("Rex", "NA", "NA")])
def test_na_is_no_name_among_numbers_or_twice_in_a_frame(names):
    assert read(table(names).to_csv(index=False).encode()).identity_names == names[:1]


def test_comments_totals_and_spellings_stay():
    data = b"frame,x,y,track\n0,1.50,1,1.0\n# checked\n1,1,1,2.0\nframe,x,y,track\n1,9,9,NA\n2,1,1,2.0\nTotal,5,7,\n"
    assert export("original", read(data), [1, 1, 0, 1], data) == data.replace(b"2.0", b"1.0")


def test_a_row_that_was_left_out_follows_its_neighbours():
    data = b"frame,x,y,score,track\n0,1,1,1,1\n0,9,9,1,2\n1,1,1,1,2\n1,9,9,1,1\n2,1,1,0,2\n2,9,9,0,1\n"
    back = export("original", read(data, min_score=0.5), [1, 2, 1, 2], data)
    assert pd.read_csv(io.BytesIO(back))["track"].tolist() == [1, 2] * 3


def test_a_second_name_for_the_id_follows_it():
    data = b"frame,x,y,track_id,animal_name\n0,1,1,1,Rex\n0,9,9,2,Tom\n1,1,1,2,Tom\n1,9,9,1,Rex\n"
    back = pd.read_csv(io.BytesIO(export("original", read(data), [1, 2, 1, 2], data)))
    assert back["animal_name"].tolist() == ["Rex", "Tom"] * 2


def test_a_removed_row_of_a_workbook_is_emptied():
    back = export(
        "original", samples.source("xlsx"), samples.LABEL + 1, samples.data("xlsx"), removed=np.arange(23) == 1
    )
    sheet = openpyxl.load_workbook(io.BytesIO(back)).active
    assert [row[0] for row in sheet.iter_rows(values_only=True)][1:4] == [0, None, 0]


def test_removing_from_an_slp_keeps_its_references():
    labels = samples.sleap_labels()
    prediction = labels[5].instances[0]
    user = sleap_io.Instance.from_numpy(prediction.numpy() + 1, labels.skeleton, track=prediction.track)
    user.from_predicted = prediction
    labels[5].instances.append(user)
    for frame in labels:
        for instance in frame.instances:
            instance.identity_embedding = sleap_io.Embedding(instance.numpy()[0].astype(np.float32))
    data = samples.saved(".slp", lambda path: sleap_io.save_slp(labels, path, save_embedding_vectors=True))
    source = read(data)
    back = export("original", source, source.detections.identity_number, data, removed=source.detections.frame == 1)
    after = samples.load_slp(back)
    assert [len(frame.instances) for frame in after] == [3, 0, 3, 2, 3, 4, 3, 3]
    assert after[5].instances[-1].from_predicted is after[5].instances[0]
    np.testing.assert_array_equal(read(back).detections.embedding, read(back).detections.keypoints[:, 0])


@pytest.mark.parametrize("key", ["sleap", "trackmate"])
def test_exports_that_hold_clutter_leave_out_what_was_removed(key):
    source = samples.source("csv")
    assert len(read(export(key, source, np.zeros(23, int), removed=samples.FRAME == 0)).ids) == 20
    with pytest.raises(InputError, match="removed must be 23 booleans"):
        export(key, source, np.zeros(23, int), removed=[1, 2])
