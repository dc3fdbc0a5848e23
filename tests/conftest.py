import os
from pathlib import Path

import pytest

DATA = Path(os.environ.get("ACROSSER_DATA", Path(__file__).parents[2] / "shared" / "data"))


@pytest.fixture(scope="session")
def data():
    """The folder of real puzzles and clues, which is not part of the repository."""
    if not DATA.is_dir():
        pytest.skip("no puzzle data: set ACROSSER_DATA")
    return DATA
