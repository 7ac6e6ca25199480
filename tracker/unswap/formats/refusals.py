"""What a file that is not read seems to be, and how to get one that is."""

import re
from typing import TYPE_CHECKING, Any

from unswap.errors import InputError

if TYPE_CHECKING:
    from unswap.formats.upload import Upload

ANY_TABLE = "Any table with a row for each detection and the columns frame, x and y is read"

_AS_TABLE = "a CSV with a row for each detection and the columns frame, x, y and track"
_MATLAB = f"a MATLAB file. Use writetable to save {_AS_TABLE}"
_PER_IMAGE = "for one image. Convert the whole set to COCO JSON or YOLO labels, as Datumaro can"

# By how the file begins.
_BINARY = {
    rb"\x80[\x02-\x05]": "a pickle, which can run code when opened, so it is refused. Use the HDF5 or CSV file that "
    "DeepLabCut or idtracker.ai also writes, or save a data frame with to_csv",
    rb"\x93NUMPY": "a .npy file, which may hold a pickle, so it is refused. Use the HDF5 or CSV file that "
    "idtracker.ai also writes, or save plain arrays with numpy.savez",
    rb"\xd0\xcf\x11\xe0": "an old or password-protected Excel file. Save it as .xlsx or CSV",
    rb"....ftyp|RIFF|\x1a\x45\xdf\xa3|\x89PNG|\xff\xd8\xff|GIF8": "a video or an image, not a file of detections",
    rb"MATLAB 5": _MATLAB,
    rb"CDF[\x01\x02\x05]": "netCDF-3. Save it as netCDF-4, with to_netcdf(path, engine='netcdf4')",
    rb"PV[0-9]+\0|TRACK[0-9]+\0": "TRex's own .pv or .results file. In TRex, export the tracking data (the key S), "
    "and zip the folder data",
    rb"SQLite format 3": f"an SQLite database. Export {_AS_TABLE}",
    rb"ARROW1|FEA1": "a Feather file. Save it as Parquet or CSV",
    rb"RD[XA][23]\n|X\n\0\0\0[\x02\x03]": f"R's own format. Use write.csv to save {_AS_TABLE}",
    rb"7z\xbc\xaf|Rar!\x1a|\xfd7zXZ|BZh[1-9]1AY|\x28\xb5\x2f\xfd|.{257}ustar": "an archive of a kind that is not read. "
    "Pack it as a zip",
    rb"%PDF-": f"a PDF. Export {_AS_TABLE}",
}
_TEXT = {
    rb"# Exported using VGG Image Annotator": "VIA 3's CSV export. Save the project in VIA, and use that JSON file",
    rb"([0-9]+ ){5}[0-o]{12,}\n": "MOTS text, with masks and no boxes. Convert it to MOTChallenge's boxes",
    rb"version https://git-lfs": "only Git LFS's pointer to a file. Fetch the file itself with git lfs pull",
}
# By the root's tag, or by keys that the first object has.
_XML = {
    "annotation": f"Pascal VOC XML, {_PER_IMAGE}",
    "sequence": "UA-DETRAC XML. Convert it to MOTChallenge text",
    "SpimData": "BigDataViewer's description of images. In Mastodon or MaMuT, export the table of spots as CSV",
    "Workbook": "Excel's 2003 XML. Save it as .xlsx or CSV",
}
_JSON = {
    "shapes imagePath": f"LabelMe's JSON, {_PER_IMAGE}",
    "people version": "OpenPose's JSON for one frame. Gather the frames into COCO results with keypoints",
    "annotations data": "a Label Studio export with no video rectangles. For images, export COCO",
    "annotator annotation_id": "Label Studio's JSON-MIN, which has no ids for its regions. Export JSON",
    "figures objects": "Supervisely's JSON. Export MOT or COCO",
    "labels frameIndex": "Scalabel's or BDD100K's JSON. Convert it to COCO with their to_coco",
    "shapes tracks": "CVAT's backup. Export the task as CVAT for video",
}
# By the start of a path in the file.
_HDF5 = {
    "@nwb_version": "NWB with no PoseEstimation of ndx-pose in it. Save the poses with that extension, or as a table",
    "DataSetInfo": "an Imaris file. Export the statistic Position as CSV",
    "trajectories_data": f"Tierpsy's results. Save trajectories_data as {_AS_TABLE}",
    "@_NCProperties": "netCDF with no variable named position. Save a dataset of the movement package, or a table",
    "model_weights": "a trained model, not its predictions. Run it on the video first",
}


def check_binary(data: bytes) -> None:
    _check(_BINARY, data[:512])


def check_text(data: bytes) -> None:
    _check(_TEXT, data[:100_000])


def _check(kinds: dict[bytes, str], start: bytes) -> None:
    for signature, kind in kinds.items():
        if re.match(signature, start, re.DOTALL):
            raise InputError(f"it seems to be {kind}")


def explain(upload: "Upload") -> str | None:
    """For XML, JSON or HDF5 that no format recognises."""
    kinds: list[str | None] = []
    if upload.kind == "xml":
        kinds = [_XML.get(upload.xml.tag.rpartition("}")[2])]
    elif upload.kind == "json":
        first: Any = upload.json[0] if isinstance(upload.json, list) and upload.json else upload.json
        kinds = [kind for keys, kind in _JSON.items() if isinstance(first, dict) and first.keys() >= set(keys.split())]
    elif upload.kind == "hdf5":
        kinds = [_MATLAB] if upload.data.startswith(b"MATLAB") else []
        kinds += [kind for start, kind in _HDF5.items() if any(path.startswith(start) for path in upload.tree.values)]
    return f"it seems to be {kinds[0]}" if kinds and kinds[0] else None
