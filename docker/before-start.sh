# The official entry point sources this as its EXTENSION_SCRIPT, and so lends it its variables.

# A volume on /plugins takes the place of the image's own folder.
hopcut_plugins=${NEO4J_server_directories_plugins:-$NEO4J_HOME/plugins}
if [[ ! $hopcut_plugins -ef $NEO4J_HOME/plugins ]]; then
  for hopcut_jar in "$NEO4J_HOME"/plugins/hopcut-*.jar; do
    if ! cmp -s "$hopcut_jar" "$hopcut_plugins/${hopcut_jar##*/}"; then
      rm -f "$hopcut_plugins"/hopcut-*.jar && install -m 644 "$hopcut_jar" "$hopcut_plugins" || {
        echo >&2 "Cannot put the hopcut jar into $hopcut_plugins. Mount that folder writable."
        exit 1
      }
    fi
  done
fi

# NEO4J_AUTH cannot hold a password with a slash in it.
if [[ $cmd == neo4j && -n ${HOPCUT_INITIAL_PASSWORD:-} ]]; then
  if running_as_root; then
    install -d -o "$userid" -g "$groupid" /data/dbms
  fi
  $neo4j_admin_cmd dbms set-initial-password -- "$HOPCUT_INITIAL_PASSWORD"
fi
