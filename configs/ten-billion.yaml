doc: >
  The experiment in section 7.1 of N2153, at its full length: ten billion of each operation under
  each of the paper's orders. Run it with `fenceline bench --config`. It takes many minutes.
bench:
  filter: ^(load|store|cas)/(raw|acquire|release|ordered)/solo$
  iterations: 1e10
  repetitions: 1
