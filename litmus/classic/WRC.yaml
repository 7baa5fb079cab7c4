name: WRC
doc: >
  Write-to-read causality. The second thread sees a write and raises a flag; the third sees the
  flag but not the write. Stopping it needs ordering that is cumulative: that passes on writes a
  thread has only read.
threads:
  - |
    store(x, 1)
  - |
    r0 = load(x)
    store(y, 1)
  - |
    r0 = load(y)
    r1 = load(x)
exists: 1:r0=1 /\ 2:r0=1 /\ 2:r1=0
expect: {sc: never, tso: never, aarch64: sometimes, power: sometimes, rc11: sometimes}
