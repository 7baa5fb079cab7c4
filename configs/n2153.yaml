doc: The examples of N2153, and the price of its operations and idioms.
tests: [../litmus/n2153]
time: 1s
bench: {files: [bench], filter: "^(load|store|cas|fence)/.*/solo|^(mailbox|unlock-four|refcount|list-walk|counter)/"}
