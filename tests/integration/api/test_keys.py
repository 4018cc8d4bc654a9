"""Keys as people have them."""

import pytest

import hopcut

pytestmark = pytest.mark.same_schema

PACKAGES = (
    "CREATE (:P {name: 'app', v: 1})-[:T]->(:P {name: 'lib', v: 1})-[:T]->(:P {name: 'lib', v: 2})"
    "-[:T]->(:P {name: 'no version'})"
)
APP, OLD, NEW = ("app", 1), ("lib", 1), ("lib", 2)


def test_a_composite_key(server):
    server.run(PACKAGES)
    nameless = server.value("MATCH (n {name: 'no version'}) RETURN elementId(n)")
    index = server.db.build("q", "T", key=["name", "v"])
    for asked in (index, index.snapshot()):
        assert asked.descendants(APP) == {OLD, NEW, nameless}
        assert asked.ancestors([OLD, nameless]) == {APP, OLD, NEW}
        assert asked.reaches(("app", "1"), NEW) and not asked.reaches(NEW, OLD)
        rows = asked.reaches_each([(APP, NEW), (NEW, APP), (APP, ("lib", 3))]).to_pydict()
        assert rows["reaches"] == [True, False, None] and rows["source"][0] == ["app", "1"]
    assert index.path(APP, NEW) == [APP, OLD, NEW] and not index.reaches(APP, NEW, avoid=OLD)
    assert index.pairs(APP, [NEW]).to_pylist() == [{"source": ["app", "1"], "target": ["lib", "2"]}]
    with pytest.raises(hopcut.UsageError, match="tuple of"):
        index.descendants("app")


def test_a_key_for_each_label(server):
    server.run(
        "CREATE (:Person {login: 'ann'})-[:IN]->(:Team {code: 7})-[:IN]->(:Role {login: 'x'})"
    )
    index = server.db.build("q", "IN", key={"Person": "login", "Team": "code"})
    role = server.value("MATCH (n:Role) RETURN elementId(n)")
    assert index.path("ann", role) == ["ann", 7, role] and index.ancestors("7") == {"ann"}
    assert index.status().key == {"Person": "login", "Team": "code"}
    with pytest.raises(hopcut.NotFoundError):
        index.descendants("x")


def test_a_key_that_two_labels_share_offers_their_element_ids(server):
    [[user, role]] = server.run(
        "CREATE (a:Person {login: 'admin'})-[:IN]->(b:Team {code: 'admin'}) "
        "RETURN elementId(a), elementId(b)"
    )
    index = server.db.build("q", "IN", key={"Person": "login", "Team": "code"})
    with pytest.raises(hopcut.HopcutError, match=r"Person\.login or Team\.code = 'admin'") as error:
        index.descendants("admin")
    assert f"{user} (Person)" in str(error.value) and f"{role} (Team)" in str(error.value)
    assert index.reaches(user, role)


def test_a_build_says_what_it_lacks_or_loses(jar):
    jar.run(PACKAGES)
    build = "build", "q", "--type", "T"
    assert jar.cli(*build, "--key", "name", "--store", "packed").stderr == ""
    said = jar.cli(*build).stderr
    assert "was built with --key and --store packed" in said and "no property 'key'" in said


def test_results_with_one_key_never_merge(server):
    server.run(PACKAGES)
    index = server.db.build("q", "T", key="name")
    for asked in (index, index.snapshot()):
        with pytest.raises(hopcut.HopcutError, match=r"2 nodes have name = 'lib'.*elementId"):
            asked.descendants("app")
    assert index.count_descendants("app") == 3
    by_id = server.db.build("q", "T", key="elementId")
    assert len(by_id.descendants(server.value("MATCH (n {name: 'app'}) RETURN elementId(n)"))) == 3


def test_on_the_command_line(jar):
    jar.run(PACKAGES)
    jar.cli("build", "q", "--type", "T", "--key", "name", "--key", "v")
    assert jar.json("ancestors", "q", "lib,2") == {"ancestors": [["app", 1], ["lib", 1]]}
    printed = jar.cli("pairs", "q", "--source", '["app", 1]', "--target", "lib,1").stdout
    assert printed.splitlines()[1] == '"[""app"", ""1""]","[""lib"", ""1""]"'
    assert (
        "or none"
        in jar.cli("build", "q", "--type", "T", "--key", "P=name", "--key", "v", status=2).stderr
    )


@pytest.mark.parametrize("labels", [[], ["Copy"]])
def test_a_key_that_is_the_element_id_of_another_node(server, labels):
    first, second = server.value(
        "CREATE (a:Original), (b:Original) "
        "CREATE (:Copy {key: elementId(a)})-[:T]->(:Copy {key: elementId(b)}) "
        "RETURN [elementId(a), elementId(b)]"
    )
    assert server.db.build("q", "T", labels).descendants(first) == {second}


def test_a_doubled_key_beside_an_element_id(server):
    other = server.value(
        "CREATE (:P {key: 'lib'})-[:T]->(:P {key: 'lib'})-[:T]->(x:P {key: 'x'}) "
        "RETURN elementId(x)"
    )
    index = server.db.build("q", "T", iter(["P"]), key=iter(["key"]))
    assert index.status().labels == ["P"] and not index.descendants(["x", other])
    with pytest.raises(hopcut.HopcutError, match="'lib'"):
        index.count_descendants(["lib", other])
