import shutil
import subprocess
import sysconfig
import time

import pytest


@pytest.fixture(autouse=True)
def scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def program():
    return shutil.which("trophos", path=sysconfig.get_path("scripts"))


@pytest.fixture
def command(program):
    def run(line, status=0):
        done = subprocess.run([program, *line.split()], capture_output=True, text=True, check=False)
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture
def wait_until():
    def wait(condition):
        # The limit only ends a hang.
        deadline = time.monotonic() + 300
        while not (found := condition()):
            assert time.monotonic() < deadline, "it never happened"
            time.sleep(0.005)
        return found

    return wait
