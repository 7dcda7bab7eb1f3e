"""Another program's results."""

import re
import shutil
import subprocess

import pytest

needs_libreoffice = pytest.mark.skipif(not shutil.which("soffice"), reason="LibreOffice is not installed")


def libreoffice_version():
    return tuple(map(int, re.search(rb"(\d+)\.(\d+)", subprocess.check_output(["soffice", "--version"])).groups()))


def calculated(paths, folder):
    """The files as LibreOffice saves them. It works out the formulas that have no result."""
    profile = f"-env:UserInstallation={(folder / 'profile').as_uri()}"
    command = ["soffice", profile, "--headless", "--convert-to", "xlsx", "--outdir", folder / "out", *paths]
    subprocess.run(command, check=True, capture_output=True)
    return [folder / "out" / path.name for path in paths]
