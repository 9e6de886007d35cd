import os
import signal

import pytest
from hypothesis import HealthCheck, settings

import viapath

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")
os.environ["MPLBACKEND"] = "Agg"
# A shell starts a background job with Ctrl-C ignored, and the commands under test would inherit that.
signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def own_folder(tmp_path, monkeypatch):
    """Each test works in an empty folder, with an empty cache."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("VIAPATH_CACHE", str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def polska():
    return viapath.read("sndlib:polska")


@pytest.fixture
def shipped_fonts(monkeypatch):
    """Only the fonts that come with matplotlib, whatever this machine has."""
    from matplotlib import font_manager, get_data_path

    shipped = [font for font in font_manager.fontManager.ttflist if font.fname.startswith(get_data_path())]
    monkeypatch.setattr(font_manager.fontManager, "ttflist", shipped)
