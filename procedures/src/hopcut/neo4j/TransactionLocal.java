package hopcut.neo4j;

import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import org.neo4j.graphdb.Transaction;
import org.neo4j.kernel.api.KernelTransaction;
import org.neo4j.kernel.api.txstate.TxStateHolder;
import org.neo4j.kernel.impl.coreapi.InternalTransaction;

/** Holds a value for each transaction that asks for one, until that transaction ends. */
public final class TransactionLocal<T> {
  /** What a value may know of its transaction. */
  public static final class Owner {
    /** Memory that is held here stays charged from one call to the next. */
    public final Meter meter;

    private final KernelTransaction kernel;

    private Owner(KernelTransaction kernel) {
      this.kernel = kernel;
      meter = new Meter(kernel::assertOpen, kernel.memoryTracker());
    }

    public boolean seesAllOf(Subgraph subgraph) {
      return Store.seesAllOf(kernel, subgraph);
    }

    /** A number that moves with each write of the transaction. */
    public long writes() {
      TxStateHolder holder = (TxStateHolder) kernel;
      return holder.hasTxStateWithChanges() ? holder.txState().getDataRevision() : -1;
    }
  }

  /** Neo4j uses its transaction objects again, and tells the uses apart by a number. */
  private record Held<T>(long use, T value) {}

  private final Map<KernelTransaction, Held<T>> values = new ConcurrentHashMap<>();
  private final Function<Owner, T> initial;

  public TransactionLocal(Function<Owner, T> initial) {
    this.initial = initial;
  }

  public T get(Transaction tx) {
    KernelTransaction kernel = ((InternalTransaction) tx).kernelTransaction();
    Held<T> held = values.get(kernel);
    return held != null && held.use == kernel.getTransactionSequenceNumber()
        ? held.value
        : create(kernel);
  }

  private T create(KernelTransaction kernel) {
    Held<T> held =
        new Held<>(kernel.getTransactionSequenceNumber(), initial.apply(new Owner(kernel)));
    values.put(kernel, held);
    kernel.internalTransaction().registerCloseableResource(() -> values.remove(kernel, held));
    return held.value;
  }
}
