import pytest

import unswap


@pytest.fixture(params=["given", pytest.param("tracker", marks=pytest.mark.slow)])
def track(request):
    """Gives a source's tracks: those that the test names, or those that the tracker finds with no answers."""

    def tracks_of(source, given, objects=None):
        if request.param == "given":
            return given
        tracker = unswap.Tracker(source.detections, objects=objects)
        tracker.sample()
        return tracker.tracks()

    return tracks_of
