"""Real Neo4j servers: with the jar, with it but no images, and without."""

import os
from contextlib import ExitStack

import pytest

from hopcut.store.storage import images
from servers import ContainerServer, Server


def _session_server(tmp_path_factory, jar):
    kind = ContainerServer if os.environ.get("HOPCUT_TEST_SERVER") == "container" else Server
    with ExitStack() as stack:
        # These plan thousands of statements, which pays for the optimising compiler.
        with pytest.MonkeyPatch.context() as patch:
            patch.setenv("HOPCUT_JAVA_OPTIONS", "-Xmx1g")
            server = stack.enter_context(kind(tmp_path_factory.mktemp("server"), jar=jar))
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
