doc: The examples on x86-TSO and races, and the price of draining the store buffer.
tests: [../litmus/x86-tso]
time: 1s
bench: {files: [bench], filter: "^native/.*/solo"}
