"""Installs the lowest version of each dependency that pyproject.toml allows."""

import re
import subprocess
import sys
import tomllib
from pathlib import Path

if __name__ == "__main__":
    project = tomllib.loads((Path(__file__).parent.parent / "pyproject.toml").read_text())[
        "project"
    ]
    pins = [re.sub(r">=([^,]+).*", r"==\1", requirement) for requirement in project["dependencies"]]
    sys.exit(subprocess.call([sys.executable, "-m", "pip", "install", "--quiet", *pins]))
