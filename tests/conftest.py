import os
import sys
from pathlib import Path

import pytest

# Not pytest's `pythonpath` setting, which Humble's version lacks.
sys.path.insert(0, str(Path(__file__).parent / "support"))
if packages := os.environ.get("SORTIE_TOOL_PACKAGES"):
    sys.path.append(packages)


def pytest_terminal_summary(terminalreporter):
    """scripts/test lists what every stage skipped at its end."""
    if path := os.environ.get("SORTIE_SKIPPED_LOG"):
        with open(path, "a") as log:
            for report in terminalreporter.stats.get("skipped", []):
                print(f"{report.nodeid}: {report.longrepr[2].removeprefix('Skipped: ')}", file=log)


@pytest.fixture(scope="session")
def ros():
    # Imported here, since tests/readers runs without ROS.
    import rclpy

    rclpy.init()
    yield
    rclpy.shutdown()


@pytest.fixture
def stack(ros):
    from stack import Stack

    stack = Stack()
    yield stack
    stack.close()


@pytest.fixture
def planner(stack):
    """A stack whose planner is up."""
    stack.planner = stack.start_planner()
    return stack
