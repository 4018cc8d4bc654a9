"""What every test shares."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from class_archive import QUICK_JVM

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")

SERVERS = ("jar", "no_image", "spare", "plain")


def pytest_collection_modifyitems(items):
    """Keep the tests of each server together, so that mostly one worker starts it and warms it."""

    def place(item):
        parameters = item.callspec.params.values() if hasattr(item, "callspec") else ()
        names = [*item.fixturenames, *(each for each in parameters if isinstance(each, str))]
        used = [at for at, name in enumerate(SERVERS) if {name, f"{name}_server"} & set(names)]
        return max(used, default=len(SERVERS))

    items.sort(key=place)


@pytest.fixture(scope="session", autouse=True)
def no_real_database(tmp_path_factory):
    """Tests delete everything, so they must never find a developer's own server."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("NEO4J_")]:
            patch.delenv(name)
        patch.delenv("HOPCUT_DEBUG", raising=False)
        patch.setenv("HOPCUT_HOME", str(tmp_path_factory.mktemp("home")))
        patch.setenv("HOPCUT_JAVA_OPTIONS", f"-Xms640m -Xmn384m -Xmx1g {QUICK_JVM}")
        yield


@pytest.fixture(scope="session")
def data_folder():
    folder = os.environ.get("HOPCUT_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("HOPCUT_DATA does not name a folder with the real graphs")
    return Path(folder)


@pytest.fixture(scope="module")
def client():
    """A Dask cluster of two processes."""
    from distributed import Client, LocalCluster

    with (
        LocalCluster(
            n_workers=2,
            threads_per_worker=2,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            worker_dashboard_address="127.0.0.1:0",
        ) as workers,
        Client(workers) as client,
    ):
        yield client
