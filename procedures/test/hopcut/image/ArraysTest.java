package hopcut.image;

import static org.junit.jupiter.api.Assertions.assertArrayEquals;
import static org.junit.jupiter.api.Assertions.assertEquals;
import static org.junit.jupiter.api.Assertions.assertNotEquals;
import static org.junit.jupiter.api.Assertions.assertTrue;

import hopcut.neo4j.Meter;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Random;
import java.util.Set;
import java.util.function.IntToLongFunction;
import java.util.stream.IntStream;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;

class ArraysTest {
  private final Random random = new Random(0);
  private final Meter meter = Meter.checkedBy(() -> {});

  @Test
  void packedLongsKeepValuesOfEveryWidth() {
    for (int width = 1; width < 63; width++) {
      long[] values = random.longs(200, -5, 1L << width).toArray();
      PackedLongs packed = PackedLongs.of(values, values.length);
      assertArrayEquals(values, IntStream.range(0, values.length).mapToLong(packed::get).toArray());
    }
  }

  @Test
  void aNumberingRanksItsIdsAndNoOthers() {
    long[] ids =
        LongStream.concat(random.longs(500, 0, 2000), random.longs(50, 0, 1L << 40)).toArray();
    Numbering numbering = new Numbering(each -> Arrays.stream(ids).forEach(each));
    long[] sorted = Arrays.stream(ids).distinct().sorted().toArray();
    for (long id : LongStream.concat(Arrays.stream(ids), LongStream.range(0, 2100)).toArray()) {
      assertEquals(Math.max(-1, Arrays.binarySearch(sorted, id)), numbering.number(id));
    }
    assertArrayEquals(
        sorted, IntStream.range(0, numbering.size).mapToLong(numbering::id).toArray());
  }

  @Test
  void aNodeSetIsASetWhetherHashedOrPlain() {
    for (int size : new int[] {100, 100_000, Graph.UNBOUNDED}) {
      NodeSet set = new NodeSet(meter, size);
      Set<Integer> expected = new HashSet<>();
      for (int node : random.ints(20_000, 0, Math.min(size, 1 << 20) + 200).toArray()) {
        assertEquals(expected.contains(node + 1), set.contains(node + 1));
        assertEquals(expected.add(node), set.add(node));
      }
    }
  }

  @Test
  void aSetOfFewNodesOfTheStoreStaysSmallHoweverOftenTheyAreAdded() {
    NodeSet set = new NodeSet(meter, Graph.UNBOUNDED);
    IntStream.range(0, 3_000_000).forEach(turn -> set.add(turn % 1099));
    assertTrue(meter.held() < 100_000);
  }

  @Test
  void landmarksNeverJudgeWrongly() {
    for (int seed = 0; seed < 20; seed++) {
      RandomGraph graph = new RandomGraph(seed, 150, 0.03, RandomGraph.Kind.LANDMARKS);
      Overlay overlay = graph.overlay;
      Landmarks landmarks = overlay.image.landmarks();
      for (int source = 0; source < overlay.size; source++) {
        Set<Long> reached = RandomGraph.hopsFrom(overlay.id(source), graph.edges).keySet();
        IntToLongFunction swept = landmarks.sweep(new int[] {source}, true, meter);
        for (int target = 0; target < overlay.size; target++) {
          boolean reaches = reached.contains(overlay.id(target));
          assertNotEquals(reaches ? Verdict.NO : Verdict.YES, landmarks.judge(source, target));
          assertEquals(reaches, swept.applyAsLong(target) != 0);
        }
      }
    }
  }
}
