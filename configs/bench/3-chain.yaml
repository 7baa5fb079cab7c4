# Each operation needs the result of the one before, so this is latency rather than throughput.
name: load/$order/chain
table: In a dependent chain
vary: {order: [raw, acquire, seq_cst, ordered]}
init: {p: "&p", "0:r0": "&p"}
threads:
  - r0 = load(*r0, $order)
---
name: store/$order/chain
doc: The value comes back through a load, from the store buffer if it is still there.
table: In a dependent chain
vary: {order: [raw, release, seq_cst, ordered]}
threads:
  - store(x, r0, $order); r0 = load(x)
---
name: $operation/$order/chain
table: In a dependent chain
vary:
  operation:
    cas: {values: "r0, r0"}
    exchange: {values: r0}
    fetch_add: {values: r0}
  order: [raw, acq_rel, ordered]
threads:
  - r0 = $operation(x, $values, $order)
---
name: fence/$order/chain
doc: With the load that it follows.
table: In a dependent chain
vary: {order: [acquire, release, ordered]}
init: {p: "&p", "0:r0": "&p"}
threads:
  - r0 = load(*r0); fence($order)
