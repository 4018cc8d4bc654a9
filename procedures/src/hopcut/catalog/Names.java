package hopcut.catalog;

import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;

/** Errors for names that do not exist, with the near miss. */
public final class Names {
  private Names() {}

  public static IllegalArgumentException unknown(String kind, String name, List<String> known) {
    String hint =
        known.stream()
            .filter(candidate -> distance(name, candidate) <= Math.max(2, name.length() / 3))
            .min(Comparator.comparingInt(candidate -> distance(name, candidate)))
            .map(near -> "Did you mean '" + near + "'?")
            .orElse(
                known.isEmpty()
                    ? "There is none yet."
                    : known.stream()
                        .sorted()
                        .collect(Collectors.joining("', '", "Known: '", "'.")));
    return new IllegalArgumentException("Unknown " + kind + " '" + name + "'. " + hint);
  }

  private static int distance(String given, String candidate) {
    String a = given.toLowerCase(Locale.ROOT);
    String b = candidate.toLowerCase(Locale.ROOT);
    int[] row = new int[b.length() + 1];
    Arrays.setAll(row, column -> column);
    for (int i = 1; i <= a.length(); i++) {
      int diagonal = row[0];
      row[0] = i;
      for (int j = 1; j <= b.length(); j++) {
        int replace = diagonal + (a.charAt(i - 1) == b.charAt(j - 1) ? 0 : 1);
        diagonal = row[j];
        row[j] = Math.min(replace, Math.min(row[j], row[j - 1]) + 1);
      }
    }
    return row[b.length()];
  }
}
