doc: As ecma-cli, but every store releases.
model: clr2
orders:
  load: {dependent seq_cst: acquire}
  store: {plain raw seq_cst: release}
  exchange cas fetch_add fetch_and fetch_or fetch_xor: ordered
