"""An .npz with an array of shape (frames, animals[, keypoints], 2 or 3), with NaN where an animal is missing."""

import numpy as np

from unswap.formats import wide
from unswap.formats.containers.numpy_archive import write_arrays
from unswap.formats.found import Corrected, Found
from unswap.formats.labels import listing, printable
from unswap.formats.options import OptionNeeded
from unswap.formats.upload import Upload


def _names(upload: Upload) -> list[str]:
    return [name for name, array in upload.arrays.items() if array.ndim in (3, 4) and array.shape[-1] in (2, 3)]


def recognise(upload: Upload) -> bool:
    return bool(_names(upload))


def read(upload: Upload) -> Found:
    names = _names(upload)
    if len(names) != 1 and upload.options.video not in names:
        message = f"it holds {len(names):,} arrays of positions. Set the option video to one of {listing(names)}"
        raise OptionNeeded(message, "video", map(printable, names))
    name = str(upload.options.video) if upload.options.video in names else names[0]
    array = upload.arrays[name]
    found = wide.from_array(array)
    slots = found.slots = wide.Slots.filled(array.astype(np.float64))
    found.notes.append(f"The array {name!r} was read as frames by animals, with shape {array.shape}.")

    def rewrite(corrected: Corrected) -> bytes:
        """Other arrays over the same frames and animals, such as scores, move with the positions."""
        old = [str(animal + 1) for animal in range(array.shape[1])]
        origins = slots.origins(corrected.in_order_of(old, keep_unused=True), array[0, 0].size, old)
        alike = {key: values for key, values in upload.arrays.items() if values.shape[:2] == array.shape[:2]}
        moved = {key: wide.rearranged(values, origins) for key, values in alike.items() if key != name}
        positions = wide.rearranged(array.astype(np.result_type(array.dtype, np.float32)), origins)
        return write_arrays(upload.arrays | moved | {name: positions})

    found.rewrite, found.is_closed = rewrite, True
    return found
