package hopcut.neo4j;

import org.neo4j.configuration.Description;
import org.neo4j.configuration.SettingImpl;
import org.neo4j.configuration.SettingValueParsers;
import org.neo4j.configuration.SettingsDeclaration;
import org.neo4j.graphdb.config.Setting;

/** What hopcut adds to neo4j.conf. */
public final class Settings implements SettingsDeclaration {
  @Description("The heap that the images of all hopcut indexes may take. Default: a quarter.")
  public static final Setting<Long> IMAGE_BUDGET =
      SettingImpl.newBuilder(
              "server.memory.hopcut.max_size",
              SettingValueParsers.BYTES,
              Long.valueOf(Runtime.getRuntime().maxMemory() / 4))
          .build();
}
