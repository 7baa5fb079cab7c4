doc: The whole catalogue at a second a test, and every benchmark.
tests: [../litmus]
time: 1s
bench: {files: [bench]}
