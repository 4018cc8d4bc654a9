package hopcut.image;

import hopcut.neo4j.LinkReader.Link;

/**
 * What one relationship now makes of one edge. The ends are ids.
 *
 * @param link null if it does not make that edge
 */
record Edit(long source, long target, long relationship, Link link) {}
