doc: A volatile load acquires, a volatile store releases, and Interlocked is a full fence.
model: ecma-cli
orders:
  load: {dependent seq_cst: acquire}
  store: {seq_cst: release}
  exchange cas fetch_add fetch_and fetch_or fetch_xor: ordered
