import pytest


@pytest.fixture(params=["given"])
def track(request):
    """Gives a source's tracks: the right ones, or those that the tracker finds with no answers."""

    def given(source, tracks, objects=None):
        return tracks

    return given
