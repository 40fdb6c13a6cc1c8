import shutil
import subprocess
from pathlib import Path

import floaters
import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=60,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def library(tmp_path_factory):
    """The DISCON library of models/control/controller.c."""
    if not shutil.which("cc"):
        pytest.skip("the library needs a C compiler")
    path = tmp_path_factory.mktemp("my controller") / "controller.so"
    source = Path(__file__).parent / "models/control/controller.c"
    subprocess.run(["cc", "-shared", "-fPIC", source, "-o", path], check=True)
    return path


@pytest.fixture(scope="session")
def barge_files(tmp_path_factory):
    """The root name of the round barge's WAMIT files."""
    return floaters.write_barge(tmp_path_factory.mktemp("hulls") / "barge")
