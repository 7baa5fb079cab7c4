doc: Interlocked accesses and locks are sequentially consistent. Plain and raw ones are ordinary.
model: prism
orders:
  load: {dependent acquire: seq_cst}
  store: {release: seq_cst}
  exchange cas fetch_add fetch_and fetch_or fetch_xor: {raw dependent acquire release acq_rel: seq_cst}
  lock try_lock unlock: seq_cst
