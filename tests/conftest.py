import os
import subprocess
import sys

import hypothesis
import pytest

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")


@pytest.fixture
def geomatch(tmp_path):
    """Run the command as a user would, in an empty directory."""

    def run(*arguments, **environment):
        return subprocess.run(
            [sys.executable, "-m", "verify", *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | {"COLUMNS": "200", "NO_COLOR": "1"} | environment,
            capture_output=True,
            encoding="utf-8",
        )

    return run
