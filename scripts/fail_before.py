"""Run this tree's tests on an earlier version, to show that they see its faults.

Each has to fail at an assertion. One that passes, is skipped or cannot even start proves nothing.
"""

import argparse
import subprocess
import sys
import tempfile
from pathlib import Path
from xml.etree.ElementTree import Element, parse

from checkouts import ROOT, checkout_of, environment_for


def verdict(case: Element) -> tuple[bool, str]:
    """Whether a test failed at an assertion, and the first line of what happened."""
    if not len(case):
        return False, "it passed"
    message = case[0].get("message", "")
    asserted = case[0].tag == "failure" and message.startswith(("assert", "AssertionError"))
    return asserted, message.partition("\n")[0]


def run_on(checkout: Path, tests: list[str]) -> list[Element]:
    """The cases in pytest's report."""
    with tempfile.TemporaryDirectory() as folder:
        report = Path(folder, "report.xml")
        command = [sys.executable, "-m", "pytest", f"--junitxml={report}", *tests]
        # Without the safe path, Python would find this tree's package in the working folder.
        environment = environment_for(checkout) | {"PYTHONSAFEPATH": "1"}
        done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True)
        cases = list(parse(report).iter("testcase")) if report.exists() else []
        return cases or sys.exit(f"no test ran\n{done.stdout}{done.stderr}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("version", help="a git revision or the folder of a checkout")
    parser.add_argument("tests", nargs="+", help="as pytest takes them, from the checkout's root")
    options = parser.parse_args()
    with checkout_of(options.version) as (checkout, commit):
        cases = run_on(checkout, options.tests)
    shown = 0
    for case in cases:
        asserted, line = verdict(case)
        shown += asserted
        print(f"{'fails' if asserted else 'NOT SHOWN'}: {case.get('name')}\n    {line:.150}")
    print(f"{shown} of {len(cases)} tests fail on {commit} at an assertion")
    sys.exit(shown < len(cases))


if __name__ == "__main__":
    main()
