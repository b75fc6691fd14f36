"""How a drill reports."""


class Verdict:
    def __init__(self) -> None:
        self.passed = True

    def check(self, holds: bool, finding: str) -> None:
        print(f"{'ok  ' if holds else 'FAIL'}  {finding}", flush=True)
        self.passed &= holds
