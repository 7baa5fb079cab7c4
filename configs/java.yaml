doc: The figures of the Java Memory Model, and the price of volatiles and of a freeze.
tests: [../litmus/java]
time: 1s
bench: {files: [bench], filter: "^(load|store)/(raw|seq_cst)/solo|^fence/store_store/solo"}
