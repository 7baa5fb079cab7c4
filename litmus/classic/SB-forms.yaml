name: SB
doc: >
  SB under each order, and with a fence between the accesses of each thread. Release and acquire
  do not help: neither orders a store with a later load.
vary:
  form:
    rel+acq: {W: release, R: acquire}
    seq_csts: {W: seq_cst, R: seq_cst}
    ordereds: {W: ordered, R: ordered}
    acq_rel-fences: {W: raw, R: raw, F: fence(acq_rel)}
    fences: {W: raw, R: raw, F: fence(seq_cst)}
threads:
  - |
    store(x, 1, $W)
    $F
    r0 = load(y, $R)
  - |
    store(y, 1, $W)
    $F
    r0 = load(x, $R)
exists: 0:r0=0 /\ 1:r0=0
expect:
  sc: never
  tso: {sometimes: [SB+rel+acq, SB+acq_rel-fences], never: ["*"]}
  aarch64: never
  power: {sometimes: [SB+rel+acq, SB+acq_rel-fences], never: ["*"]}
  rc11: {sometimes: [SB+rel+acq, SB+acq_rel-fences], never: ["*"]}
---
name: SB
doc: >
  Only one side of each pair is strengthened. A seq_cst load may still pass a raw store before it,
  and on x86 does; an ordered one may not. A fence in only one thread is no cure, and neither is
  one that leaves stores and later loads unordered.
vary:
  form:
    seq_cst-loads: {W: raw, R: seq_cst}
    seq_cst-stores: {W: seq_cst, R: raw}
    ordered-loads: {W: raw, R: ordered}
    ordered-stores: {W: ordered, R: raw}
    fence+po: {W: raw, R: raw, F0: fence(seq_cst)}
    store_loads: {W: raw, R: raw, F0: fence(store_load), F1: fence(store_load)}
    store_stores: {W: raw, R: raw, F0: fence(store_store), F1: fence(store_store)}
    compilers: {W: raw, R: raw, F0: fence(compiler), F1: fence(compiler)}
threads:
  - |
    store(x, 1, $W)
    $F0
    r0 = load(y, $R)
  - |
    store(y, 1, $W)
    $F1
    r0 = load(x, $R)
exists: 0:r0=0 /\ 1:r0=0
expect:
  sc: never
  tso:
    never: [SB+seq_cst-stores, SB+ordered-loads, SB+ordered-stores, SB+store_loads]
    sometimes: ["*"]
  aarch64: {never: [SB+ordered-loads, SB+ordered-stores, SB+store_loads], sometimes: ["*"]}
  power:
    never: [SB+seq_cst-loads, SB+ordered-loads, SB+ordered-stores, SB+store_loads]
    sometimes: ["*"]
  rc11:
    never: [SB+ordered-loads, SB+ordered-stores, SB+store_loads]
    sometimes: [SB+seq_cst-loads, SB+seq_cst-stores, SB+fence+po, SB+compilers]
---
name: SB+exchanges
doc: >
  The stores are exchanges. On x86 any exchange is a full fence, which tempts programmers to rely
  on it; elsewhere it is only as strong as its order.
vary:
  form:
    raw: {X: raw, R: raw}
    acq_rel: {X: acq_rel, R: acquire}
    seq_cst: {X: seq_cst, R: seq_cst}
    ordered: {X: ordered, R: raw}
threads:
  - |
    exchange(x, 1, $X)
    r0 = load(y, $R)
  - |
    exchange(y, 1, $X)
    r0 = load(x, $R)
exists: 0:r0=0 /\ 1:r0=0
expect:
  sc: never
  tso: never
  rc11: {never: [SB+exchanges+seq_cst, SB+exchanges+ordered], sometimes: ["*"]}
