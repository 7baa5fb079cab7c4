doc: The examples of Prism, and the price of interlocked operations.
tests: [../litmus/prism]
time: 1s
bench: {files: [bench], filter: "^(load|store|cas|exchange)/(raw|seq_cst)/solo|^singleton/"}
