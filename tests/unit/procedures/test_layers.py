"""The check on the Java packages finds each kind of fault."""

from procedures.layers import faults


def test_upward_imports_kernel_classes_and_stray_files_are_named(tmp_path):
    for name, text in {
        "image/Fine.java": "import hopcut.neo4j.Store; import org.neo4j.graphdb.Node;",
        "image/Up.java": "hopcut.search.Walk walk;",
        "api/Kernel.java": "import org.neo4j.kernel.api.KernelTransaction;",
        "neo4j/Kernel.java": "import org.neo4j.kernel.api.KernelTransaction;",
        "misc/Stray.java": "",
    }.items():
        (tmp_path / name).parent.mkdir(exist_ok=True)
        (tmp_path / name).write_text(text)
    named = [fault.removeprefix(f"{tmp_path}/").split()[0] for fault in faults(tmp_path)]
    assert named == ["api/Kernel.java", "image/Up.java", "misc/Stray.java"]
