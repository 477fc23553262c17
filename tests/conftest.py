import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """The folder of third-party files, which is never committed."""
    folder = Path(__file__).parents[2] / "shared" / "data"
    if not folder.is_dir():
        pytest.skip("the third-party files are not in ../shared/data")
    return folder


@pytest.fixture(scope="session")
def missing_tool():
    """Skip for want of a program, saying how to get it. CI installs them all, so there it fails."""

    def report(how_to_get_it):
        (pytest.fail if os.environ.get("REQUIRE_TEST_TOOLS") else pytest.skip)(how_to_get_it)

    return report
