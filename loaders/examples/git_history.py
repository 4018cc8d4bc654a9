"""Load a git repository's commits, and index which ones each contains.

    python git_history.py PATH_TO_REPOSITORY

Run it again after a fetch: it adds the new commits and refreshes the index by the difference.
"""

import subprocess
import sys

import hopcut


def parent_edges(repository: str) -> list[tuple[str, str]]:
    command = ["git", "-C", repository, "rev-list", "--all", "--parents"]
    listing = subprocess.run(command, stdout=subprocess.PIPE, text=True)
    if listing.returncode:
        sys.exit(f"git could not list the commits of {repository}.")
    lines = map(str.split, listing.stdout.splitlines())
    return [(commit, parent) for commit, *parents in lines for parent in parents]


def main(repository: str) -> None:
    edges = parent_edges(repository)
    with hopcut.connect(progress=True) as db:
        loaded = db.load(edges, label="Commit", type="HAS_PARENT", key="sha")
        db.build("history", types=["HAS_PARENT"], labels=["Commit"], key="sha")
    print(f"Added {loaded.nodes_added:,} commits. Ask `hopcut reaches history NEWER OLDER`.")


if __name__ == "__main__":
    if len(sys.argv) != 2:
        sys.exit(__doc__)
    try:
        main(sys.argv[1])
    except hopcut.HopcutError as error:
        sys.exit(f"Error: {error}")
