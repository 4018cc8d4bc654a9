"""A small file in each format that describes a whole graph, with the edges that it stands for."""

import json

SHOP, WEB, LOG = "pkg:npm/shop@1.0", "pkg:npm/web@2.1", "pkg:maven/org.example/log@2.14"
ZIP, BILLING = "pkg:npm/zip@0.3", "pkg:npm/billing@4.0"


def component(ref, purl, **more):
    name, version = purl.rpartition("/")[2].split("@")
    return {
        "type": "library",
        "bom-ref": ref,
        "name": name,
        "version": version,
        "purl": purl,
        **more,
    }


def cyclonedx(product, components, dependencies):
    listed = [{"ref": ref, "dependsOn": on} for ref, on in dependencies.items()]
    top = {"bomFormat": "CycloneDX", "specVersion": "1.6", "metadata": {"component": product}}
    return json.dumps(top | {"components": components, "dependencies": listed}, indent=1)


CYCLONEDX = cyclonedx(
    component("1", SHOP, type="application"),
    [component("2", WEB, components=[component("4", ZIP)]), component("3", LOG)],
    {"1": ["2"], "2": ["3"], "3": []},
)
CYCLONEDX_XML = f"""<?xml version="1.0" encoding="UTF-8"?>
<bom xmlns="http://cyclonedx.org/schema/bom/1.5" version="1">
  <metadata>
    <tools><components><component><name>scan</name></component></components></tools>
    <component type="application" bom-ref="1"><name>shop</name><purl>{SHOP}</purl></component>
  </metadata>
  <components>
    <component type="library" bom-ref="2">
      <name>web</name><version>2.1</version><purl>{WEB}</purl>
      <pedigree><ancestors><component><name>old</name></component></ancestors></pedigree>
      <components><component><name>zip</name><purl>{ZIP}</purl></component></components>
    </component>
    <component type="library" bom-ref="3"><name>log</name><purl>{LOG}</purl></component>
  </components>
  <dependencies>
    <dependency ref="1"><dependency ref="2"><dependency ref="3"/></dependency></dependency>
  </dependencies>
</bom>
"""
SHOP_EDGES = [(SHOP, "DEPENDS_ON", WEB), (WEB, "DEPENDS_ON", LOG), (WEB, "CONTAINS", ZIP)]


def spdx(namespace, packages, relationships, **more):
    """`packages` has each one's package URL, or None."""
    purl = {"referenceCategory": "PACKAGE-MANAGER", "referenceType": "purl"}
    listed = [
        {"SPDXID": f"SPDXRef-{number}", "name": f"package {number}"}
        | ({"externalRefs": [purl | {"referenceLocator": url}]} if url else {})
        for number, url in enumerate(packages, 1)
    ]
    fields = ("spdxElementId", "relationshipType", "relatedSpdxElement")
    related = [dict(zip(fields, each.split(), strict=True)) for each in relationships]
    top = {"SPDXID": "SPDXRef-DOCUMENT", "spdxVersion": "SPDX-2.3", "documentNamespace": namespace}
    return json.dumps(top | {"packages": listed, "relationships": related, **more})


SPDX = spdx(
    "urn:billing",
    [BILLING, LOG, None],
    [
        "SPDXRef-2 RUNTIME_DEPENDENCY_OF SPDXRef-1",
        "SPDXRef-1 CONTAINS SPDXRef-3",
        "SPDXRef-2 DEPENDS_ON NOASSERTION",
    ],
    documentDescribes=["SPDXRef-1"],
)
SPDX_TAGS = f"""## Document
SPDXVersion: SPDX-2.3
SPDXID: SPDXRef-DOCUMENT
DocumentName: billing-sbom
DocumentNamespace: urn:billing
DocumentComment: <text>This is prose:
Relationship: SPDXRef-2 DEPENDS_ON SPDXRef-1
</text>
Relationship: SPDXRef-1 DESCRIBED_BY SPDXRef-DOCUMENT

PackageName: billing
SPDXID: SPDXRef-1
PackageVersion: 4.0
ExternalRef: PACKAGE-MANAGER purl {BILLING}

FileName: ./main.js
SPDXID: SPDXRef-3

PackageName: log
SPDXID: SPDXRef-2
ExternalRef: PACKAGE-MANAGER purl {LOG}
Relationship: SPDXRef-2 DEPENDENCY_OF SPDXRef-1
"""
BILLING_EDGES = [
    ("urn:billing#SPDXRef-DOCUMENT", "DESCRIBES", BILLING),
    (BILLING, "DEPENDS_ON", LOG),
    (BILLING, "CONTAINS", "urn:billing#SPDXRef-3"),
]

RAW, ORDERS, BOARD = "source.shop.erp.raw", "model.shop.orders", "exposure.shop.board"
DBT = json.dumps(
    {
        "metadata": {"dbt_schema_version": "https://schemas.getdbt.com/dbt/manifest/v12.json"},
        "nodes": {
            ORDERS: {
                "name": "orders",
                "resource_type": "model",
                "depends_on": {"macros": ["macro.shop.cents"], "nodes": [RAW]},
            }
        },
        "sources": {RAW: {"name": "raw", "resource_type": "source"}},
        "exposures": {BOARD: {"name": "board", "depends_on": {"nodes": [ORDERS]}}},
        "disabled": {"model.shop.old": [{"depends_on": {"nodes": [RAW]}}]},
        "parent_map": {ORDERS: [RAW], RAW: []},
        "child_map": {RAW: [ORDERS], ORDERS: [BOARD]},
    }
)

RUN = {"eventTime": "2024-01-01T00:00:00Z", "job": {"namespace": "etl", "name": "clean"}}
EVENTS = [
    RUN | {"eventType": "START", "inputs": [{"namespace": "s3://lake", "name": "raw"}]},
    RUN | {"eventType": "COMPLETE", "outputs": [{"namespace": "pg", "name": "shop.orders"}]},
]
LINEAGE = [
    ("dataset:s3://lake/raw", None, "job:etl/clean"),
    ("job:etl/clean", None, "dataset:pg/shop.orders"),
]

OBO = """format-version: 1.2
ontology: x

[Term]
id: X:1
name: body

[Term]
id: X:2
name: limb
relationship: part_of X:1 ! body

[Term]
id: X:3
name: arm ! the upper one
is_a: X:2 {source="a book"} ! limb
disjoint_from: X:1

[Term]
id: X:4
is_a: X:1
is_obsolete: true

[Typedef]
id: part_of
is_a: overlaps
"""
PURL = "http://purl.obolibrary.org/obo/"
OBO_GRAPH = json.dumps(
    {
        "graphs": [
            {
                "nodes": [
                    {"id": f"{PURL}X_3", "lbl": "arm", "type": "CLASS"},
                    {"id": f"{PURL}X_4", "meta": {"deprecated": True}},
                    {"id": f"{PURL}BFO_0000050", "lbl": "part of", "type": "PROPERTY"},
                ],
                "edges": [
                    {"sub": f"{PURL}X_3", "pred": "is_a", "obj": f"{PURL}X_2"},
                    {"sub": f"{PURL}X_2", "pred": f"{PURL}BFO_0000050", "obj": f"{PURL}X_1"},
                    {"sub": f"{PURL}X_4", "pred": "is_a", "obj": f"{PURL}X_1"},
                    {"sub": f"{PURL}BFO_0000050", "pred": "subPropertyOf", "obj": f"{PURL}RO_1"},
                ],
            }
        ]
    }
)
ANATOMY = [("X:2", "part_of", "X:1"), ("X:3", "is_a", "X:2")]

TURTLE = """# Limbs
@prefix x: <urn:x:> .
@prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
x:arm rdfs:subClassOf x:limb, [ x:of x:body ] ; rdfs:label "Arm"@de, "arm"@en .
"""
N_TRIPLES = """<urn:x:arm> <http://www.w3.org/2000/01/rdf-schema#label> "arm <urn:x:leg> ." .
<urn:x:arm> <http://www.w3.org/2000/01/rdf-schema#subClassOf> <urn:x:limb> .
"""
RDF_XML = """<?xml version="1.0"?>
<!DOCTYPE rdf:RDF [<!ENTITY x "urn:x:">]>
<rdf:RDF xmlns:rdf="http://www.w3.org/1999/02/22-rdf-syntax-ns#"
         xmlns:rdfs="http://www.w3.org/2000/01/rdf-schema#">
  <rdf:Description rdf:about="&x;arm"><rdfs:subClassOf rdf:resource="&x;limb"/></rdf:Description>
</rdf:RDF>
"""
LIMBS = [("urn:x:arm", "subClassOf", "urn:x:limb")]

DOT = """// A build
strict digraph "the build" {
  subgraph cluster_libraries { label="Libraries"; b [label="Lib B"]; c }
  a:out -> {b c} [color=red]; b -> c [dir=none]  /* c -> a */
}
"""
GML = """Creator "a program"
graph [ directed 1
  node [ id 0 label "a" graphics [ x 1.5 ] ] node [ id 1 label "b" ] node [ id 2 label "c" ]
  edge [ source 0 target 1 ] edge [ source 0 target 2 label "]" ]
  edge [ source 1 target 2 ] edge [ source 2 target 1 ]
]
"""
GEXF = """<gexf xmlns="http://gexf.net/1.3" version="1.3"><graph defaultedgetype="directed">
<attributes class="node"><attribute id="0" title="size" type="integer"/></attributes>
<nodes><node id="0" label="a"><attvalues><attvalue for="0" value="3"/></attvalues>
  <nodes><node id="1" label="b"/></nodes></node><node id="2" label="c"/></nodes>
<edges><edge source="0" target="1" weight="2"/><edge source="0" target="2"/>
  <edge source="1" target="2" type="undirected"/></edges>
</graph></gexf>
"""


def yed(*labels):
    drawing = "<y:ShapeNode><y:NodeLabel>{}</y:NodeLabel></y:ShapeNode>"
    nodes = "".join(
        f'<node id="n{at}"><data key="d0">{drawing.format(label)}</data></node>'
        for at, label in enumerate(labels)
    )
    return f"""<graphml xmlns:y="http://www.yworks.com/xml/graphml">
<key id="d0" for="node" yfiles.type="nodegraphics"/><graph edgedefault="directed">{nodes}
<edge source="n0" target="n1"/><edge source="n0" target="n2"/>
<edge source="n1" target="n2" directed="false"/></graph></graphml>"""


DRAWN = [("a", None, "b"), ("a", None, "c"), ("b", None, "c"), ("c", None, "b")]

APOC_NODES = [
    {"type": "node", "id": "0", "labels": ["Tool"], "properties": {"key": "git", "size": 3}},
    {"type": "node", "id": "7", "labels": ["Library"], "properties": {"key": "curl"}},
]
APOC_EDGE = {"type": "relationship", "id": "0", "label": "NEEDS", "properties": {"since": 2}}
APOC_EDGE |= {"start": {"id": "0", "labels": ["Tool"]}, "end": {"id": "7", "labels": ["Library"]}}
NEEDS = [("git", "NEEDS", "curl")]


def json_lines(*objects):
    return "".join(json.dumps(each) + "\n" for each in objects)


GRAPHS = {
    "cyclonedx": (CYCLONEDX, SHOP_EDGES),
    "cyclonedx xml": (CYCLONEDX_XML, SHOP_EDGES),
    "spdx": (SPDX, BILLING_EDGES),
    "spdx from github": (f'{{"sbom": {SPDX}}}', BILLING_EDGES),
    "spdx tags": (SPDX_TAGS, BILLING_EDGES),
    "dbt": (DBT, [(RAW, None, ORDERS), (ORDERS, None, BOARD)]),
    "openlineage event": (json.dumps(EVENTS[0] | EVENTS[1], indent=1), LINEAGE),
    "openlineage array": (json.dumps(EVENTS), LINEAGE),
    "openlineage lines": (json_lines(*EVENTS, *EVENTS), LINEAGE),
    "obo": (OBO, ANATOMY),
    "obo graph": (OBO_GRAPH, ANATOMY),
    "turtle": (TURTLE, LIMBS),
    "n-triples": (N_TRIPLES, LIMBS),
    "rdf/xml": (RDF_XML, LIMBS),
    "dot": (DOT, DRAWN),
    "gml": (GML, DRAWN),
    "gexf": (GEXF, DRAWN),
    "yed": (yed("a", "b", "c"), DRAWN),
    "apoc lines": (json_lines(*APOC_NODES, APOC_EDGE), NEEDS),
    "apoc array": (json.dumps([*APOC_NODES, APOC_EDGE]), NEEDS),
    "apoc object": (json.dumps({"nodes": APOC_NODES, "rels": [APOC_EDGE]}), NEEDS),
}
#: Each of these starts a process for its parser.
ISOLATED = ("turtle", "n-triples", "rdf/xml", "dot")
