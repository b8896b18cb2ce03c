"""Settings for every test: repeatable property tests, and no silent skips in CI."""

import os

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "relxl",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=40,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("relxl")
os.environ["RELXL_PROGRESS"] = "no"  # or what a command writes to stderr would depend on the machine's speed


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    report = yield
    if report.skipped and os.environ.get("RELXL_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"Skipped although RELXL_NO_SKIPS is set: {report.longrepr}"
    return report
