# Two images from one build, so that the jar and the worker always match.
# From the repository's root: docker build -f docker/Dockerfile --target neo4j .
ARG NEO4J_VERSION=5.26.30
ARG PYTHON_VERSION=3.12.8
# For a mirror of the base images: a prefix that ends in a slash.
ARG REGISTRY=

FROM ${REGISTRY}python:${PYTHON_VERSION}-slim-bookworm AS build
# Mirrors of Python's packages and of Neo4j's jars. Neither ends up in an image.
ARG PIP_INDEX_URL
ARG HOPCUT_MAVEN_REPOSITORY
COPY pyproject.toml README.md /source/
COPY plugin /source/plugin
COPY loaders /source/loaders
COPY procedures /source/procedures
RUN python -m venv /opt/hopcut \
    && /opt/hopcut/bin/pip install --no-cache-dir /source \
    && mkdir /plugins \
    && /opt/hopcut/bin/hopcut plugin install /plugins

FROM ${REGISTRY}neo4j:${NEO4J_VERSION}-community AS neo4j
COPY --from=build --chown=neo4j:neo4j /plugins/ /var/lib/neo4j/plugins/
COPY docker/before-start.sh /startup/hopcut.sh
ENV EXTENSION_SCRIPT=/startup/hopcut.sh \
    NEO4J_dbms_usage__report_enabled=false \
    NEO4J_db_relationship__grouping__threshold=8
HEALTHCHECK --interval=5s --timeout=5s --start-period=120s \
    CMD ["bash", "-c", "exec 3<>/dev/tcp/127.0.0.1/7687"]

FROM ${REGISTRY}python:${PYTHON_VERSION}-slim-bookworm AS worker
COPY --from=build /opt/hopcut /opt/hopcut
RUN useradd --create-home hopcut
USER hopcut
ENV PATH=/opt/hopcut/bin:$PATH
HEALTHCHECK --interval=30s --timeout=25s --start-period=30s \
    CMD ["sh", "-c", "hopcut doctor | grep -q '^ok  *worker'"]
ENTRYPOINT ["hopcut"]
CMD ["watch"]
