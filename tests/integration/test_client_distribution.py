"""`hopcut-client`, installed by pip into an environment of its own."""

import pyarrow
import pytest

from environments import Environment
from oracle import chain
from paths import ROOT

pytestmark = pytest.mark.thorough

ASKING = """
import asyncio, hopcut
with hopcut.connect(env_file="login.env", timeout=60) as db:
    index = db.index("q")
    assert index.reaches("n0", "n5") and not index.reaches("n0", "n5", avoid="n2")
    assert index.path("n1", "n3") == ["n1", "n2", "n3"] and index.distance("n0", "n5") == 5
    assert index.descendants("n3") == {"n4", "n5"} and index.count_ancestors("n3") == 3
    assert index.between("n1", "n3") == {"n1", "n2", "n3"} and index.cycles() == []
    assert index.common_ancestors(["n4", "n5"], lowest=True) == {"n3"}
    assert index.status().state == "fresh" and "hopcut_index_fresh" in db.metrics()
    with db.driver.session() as session:
        assert session.execute_read(lambda tx: index.within(tx).reaches("n0", "n1"))

async def main():
    async with hopcut.connect_async(env_file="login.env") as db:
        print(await (await db.index("q")).distance("n0", "n4"))
asyncio.run(main())
"""
ASKING_FOR_MORE = """
import hopcut
db = hopcut.connect(env_file="login.env")
index = db.index("q")
for attempt in (
    lambda: db.load([("a", "b")]),
    lambda: db.build("other", "LINK"),
    lambda: db.estimate("LINK"),
    index.refresh,
    index.verify,
    index.snapshot,
    index.draw,
    lambda: index.pairs("n0", "n1"),
    lambda: index.reaches_each([("n0", "n1")]),
    lambda: hopcut.construct,
    hopcut.connect,
):
    try:
        attempt()
        print("It worked.")
    except hopcut.HopcutError as error:
        print(error)
"""


@pytest.fixture(scope="module")
def small(tmp_path_factory):
    environment = Environment(tmp_path_factory.mktemp("client"))
    environment.install(ROOT / "client", HOPCUT_CACHE=str(environment.folder / "cache"))
    return environment


@pytest.fixture
def indexed(server, small):
    server.db.load(chain(5))
    server.db.build("q", "LINK")
    login = "".join(f"{name}={value}\n" for name, value in server.env.items())
    (small.folder / "login.env").write_text(login, "utf-16")
    return server


def test_it_is_small_and_downloads_no_neo4j(small):
    assert small.megabytes() <= 30
    assert not list(small.folder.rglob("*.jar")) and not (small.folder / "cache").exists()


@pytest.mark.parametrize("server", ["jar"], indirect=True)
def test_it_asks_from_python_and_the_command_line(small, indexed):
    assert small.run("python", "-c", ASKING).stdout == "4\n"
    for command, printed in {
        "reaches q n0 n5": "true",
        "distance q n0 n5": "5",
        "list": "fresh",
        "status q --check": "fresh",
        "doctor": "listener",
    }.items():
        assert printed in small.run("hopcut", *command.split(), "--env-file", "login.env").stdout


@pytest.mark.parametrize("server", ["plain"], indirect=True)
def test_it_asks_in_plain_cypher(small, indexed):
    code = (
        "import hopcut; index = hopcut.connect(env_file='login.env').index('q');"
        "print(index.reaches('n0', 'n5'), index.path('n1', 'n2'), index.descendants('n4'))"
    )
    assert small.run("python", "-c", code).stdout == "True ['n1', 'n2'] {'n5'}\n"


@pytest.mark.parametrize("server", ["jar"], indirect=True)
def test_whatever_needs_more_says_what_to_install(small, indexed):
    before = indexed.contents()
    said = small.run("python", "-c", ASKING_FOR_MORE).stdout.splitlines()
    for command in ("demo", "server start", "build q --type LINK --env-file login.env"):
        said += small.run("hopcut", *command.split(), status=1).stderr.splitlines()
    assert len(said) == 14 and [line for line in said if "`pip install .`" not in line] == []
    assert indexed.contents() == before


@pytest.mark.parametrize("server", ["jar"], indirect=True)
def test_with_pyarrow_it_gives_tables(small, indexed, tmp_path):
    (tmp_path / "pyarrow").symlink_to(pyarrow.__path__[0])
    code = (
        "import hopcut; index = hopcut.connect(env_file='login.env').index('q');"
        "print(len(index.pairs('n0', ['n1', 'n2'])), max(index.levels()['depth'].to_pylist()))"
    )
    assert small.run("python", "-c", code, env={"PYTHONPATH": str(tmp_path)}).stdout == "2 5\n"
