"""Real Neo4j servers for the tests: with the jar, with it but no images, and without."""

import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from hopcut.store import images
from servers import ContainerServer, Server

settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


@pytest.fixture(scope="session", autouse=True)
def no_real_database(tmp_path_factory):
    """Tests delete everything, so they must never find a developer's own server."""
    with pytest.MonkeyPatch.context() as patch:
        for name in [name for name in os.environ if name.startswith("NEO4J_")]:
            patch.delenv(name)
        patch.delenv("HOPCUT_DEBUG", raising=False)
        patch.setenv("HOPCUT_HOME", str(tmp_path_factory.mktemp("home")))
        # Short runs are faster without the optimising compiler.
        patch.setenv("HOPCUT_JAVA_OPTIONS", "-Xmx1g -XX:TieredStopAtLevel=1")
        yield


def _session_server(tmp_path_factory, jar):
    kind = ContainerServer if os.environ.get("HOPCUT_TEST_SERVER") == "container" else Server
    with kind(tmp_path_factory.mktemp("server"), jar=jar) as server:
        yield server


@pytest.fixture(scope="session")
def jar_server(tmp_path_factory):
    yield from _session_server(tmp_path_factory, True)


@pytest.fixture(scope="session")
def plain_server(tmp_path_factory):
    yield from _session_server(tmp_path_factory, False)


@pytest.fixture(scope="session")
def no_image_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("server"), True, f"{images.SETTING}=0") as server:
        yield server


@pytest.fixture
def no_image(no_image_server):
    """It has the jar, but no memory for images."""
    return no_image_server.emptied()


@pytest.fixture(params=["jar", "no_image"])
def any_jar(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(params=["jar", "no_image", "plain"])
def any_server(request):
    return request.getfixturevalue(request.param)


@pytest.fixture
def jar(jar_server):
    return jar_server.emptied()


@pytest.fixture
def plain(plain_server):
    return plain_server.emptied()


@pytest.fixture(params=["jar", "plain"])
def server(request):
    return request.getfixturevalue(request.param)


@pytest.fixture(scope="session")
def spare_server(tmp_path_factory):
    with Server(tmp_path_factory.mktemp("a home with spaces"), jar=True) as server:
        yield server


@pytest.fixture
def spare(spare_server):
    """A local server that a test may stop, kill and configure."""
    if not spare_server.as_new():
        spare_server.restart()
    return spare_server.emptied()


@pytest.fixture(scope="session")
def data_folder():
    folder = os.environ.get("HOPCUT_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("HOPCUT_DATA does not name a folder with the real graphs")
    return Path(folder)
