"""Counts and prints the outcomes of checks that drive the `trophos` command."""

import subprocess
from collections.abc import Callable


class Tally:
    def __init__(self) -> None:
        self.passed = 0
        self.failed = 0

    def check(self, name: str, faults_of: Callable[..., list[str]], *arguments: object) -> None:
        """Run a check, which returns what it found wrong."""
        try:
            faults = faults_of(*arguments)
        except subprocess.CalledProcessError as error:
            faults = [error.stderr.decode(errors="replace").strip()]
        self.passed += not faults
        self.failed += bool(faults)
        print(f"FAIL {name}: {'; '.join(faults)}" if faults else f"ok   {name}")

    def finish(self) -> int:
        """Print the totals and return the exit status."""
        print(f"{self.passed} passed, {self.failed} failed")
        return int(self.failed > 0 or self.passed == 0)
