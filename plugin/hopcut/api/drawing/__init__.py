"""Pictures of a scope: what they show, and that as DOT, Mermaid, SVG and PNG."""
