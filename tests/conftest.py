import gc
import io
import os
import signal
import subprocess
import sys
from contextlib import redirect_stderr, redirect_stdout
from functools import cache

import hypothesis
import pytest
import typer

from tests import in_process, small_paper
from verify.process import collect_garbage_rarely, reuse_freed_memory, use_one_thread

use_one_thread()
reuse_freed_memory()
collect_garbage_rarely()

hypothesis.settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
hypothesis.settings.load_profile("seeded")

BUILT_ONCE = cache(typer.main.get_command)  # building the parser takes longer than most commands
TERMINAL = {"COLUMNS": "200", "NO_COLOR": "1"}
SHARING_CLAIMS = (
    *("test_claims", "test_docs", "test_stored_formats", "test_theorems", "test_verify_command"),
    *("test_one_text", "test_try", "test_endings"),
    "test_matching",  # or two workers would compile the matchers at once
)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Tests that share what they compute go to the same worker."""
    for item in items:
        name = item.path.stem
        item.add_marker(pytest.mark.xdist_group("claims" if name in SHARING_CLAIMS else name))


def pytest_sessionfinish():
    gc.freeze()  # pytest would search every object five times over


@pytest.fixture
def without_workers(monkeypatch):
    monkeypatch.setattr("verify.audit.runner.executor", in_process.executor)


@pytest.fixture
def paper(tmp_path, monkeypatch):
    """Write the small paper as paper.tex, and let the commands take it for the audited source."""
    from verify.coverage.fingerprints import audit
    from verify.locating.fingerprints import from_json, to_json

    (path := tmp_path / "paper.tex").write_text(small_paper.SOURCE, encoding="utf-8")
    known = from_json(to_json(audit(path, small_paper.REPAIRS)), small_paper.REPAIRS)
    monkeypatch.setattr("verify.locating.fingerprints.audited", lambda: known)
    return path


@pytest.fixture
def geomatch_process(tmp_path):
    """Run the command as a user would, in an empty directory."""

    def run(*arguments, stdout=subprocess.PIPE, **environment):
        return subprocess.run(
            [sys.executable, "-m", "verify", *map(str, arguments)],
            cwd=tmp_path,
            env=os.environ | TERMINAL | environment,
            stdout=stdout,
            stderr=subprocess.PIPE,
            encoding="utf-8",
        )

    return run


@pytest.fixture
def geomatch(tmp_path, monkeypatch, without_workers):
    """Run the command in this process, which saves the imports. A bug of ours fails the test."""
    from verify.cli import main
    from verify.endings import BUG

    def run(*arguments, stdout=None, may_crash=False, **environment):
        handler, err = signal.getsignal(signal.SIGTERM), io.StringIO()
        printed = io.BytesIO()
        out = io.TextIOWrapper(stdout or printed, encoding="utf-8", newline="", write_through=True)
        with monkeypatch.context() as patch, redirect_stdout(out), redirect_stderr(err):
            patch.chdir(tmp_path)
            patch.setattr(typer.main, "get_command", BUILT_ONCE)
            patch.setattr(sys, "argv", ["geomatch", *map(str, arguments)])
            patch.setattr(sys, "path", list(sys.path))
            for name, value in (TERMINAL | environment).items():
                patch.setenv(name, value)
            with pytest.raises(SystemExit) as ended:
                main()
        signal.signal(signal.SIGTERM, handler)
        assert may_crash or BUG not in err.getvalue(), err.getvalue()
        return subprocess.CompletedProcess(
            arguments, ended.value.code, printed.getvalue().decode(), err.getvalue()
        )

    return run
