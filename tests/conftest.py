import io
import os
import signal
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout

import hypothesis
import pytest

from verify.cli import main

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")

TERMINAL = {"COLUMNS": "200", "NO_COLOR": "1"}


@pytest.fixture
def geomatch_process(tmp_path):
    """Run the command as a user would, in an empty directory."""

    def run(*arguments, **environment):
        return subprocess.run(
            [sys.executable, "-m", "verify", *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | TERMINAL | environment,
            capture_output=True,
            encoding="utf-8",
        )

    return run


@pytest.fixture
def geomatch(tmp_path, monkeypatch):
    """The same in this process, which saves the imports. A traceback fails the test."""

    def run(*arguments):
        handler, out, err = signal.getsignal(signal.SIGTERM), io.StringIO(), io.StringIO()
        with monkeypatch.context() as patch, redirect_stdout(out), redirect_stderr(err):
            patch.chdir(tmp_path)
            patch.setattr(sys, "argv", ["geomatch", *map(str, arguments)])
            patch.setattr(sys, "path", list(sys.path))
            for name, value in TERMINAL.items():
                patch.setenv(name, value)
            with pytest.raises(SystemExit) as ended:
                main()
        signal.signal(signal.SIGTERM, handler)
        return subprocess.CompletedProcess(
            arguments, ended.value.code, out.getvalue(), err.getvalue()
        )

    return run
