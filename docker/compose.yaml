# Neo4j with the jar, and a worker. Set NEO4J_PASSWORD (8 characters or more), then:
#   docker compose -f docker/compose.yaml up --build
services:
  neo4j:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: neo4j
      args: &mirrors [REGISTRY, PIP_INDEX_URL, HOPCUT_MAVEN_REPOSITORY]
    environment:
      HOPCUT_INITIAL_PASSWORD: ${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to a password of your own}
    ports:
      - 127.0.0.1:7474:7474
      - 127.0.0.1:7687:7687
    volumes:
      - data:/data
    restart: unless-stopped

  worker:
    build:
      context: ..
      dockerfile: docker/Dockerfile
      target: worker
      args: *mirrors
    environment:
      NEO4J_URI: bolt://neo4j:7687
      NEO4J_PASSWORD: ${NEO4J_PASSWORD:?Set NEO4J_PASSWORD to a password of your own}
    depends_on:
      neo4j:
        condition: service_healthy
    restart: unless-stopped

volumes:
  data:
