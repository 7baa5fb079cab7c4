doc: The whole catalogue for eight hours. Time moves to the tests with allowed states still unseen.
tests: [../litmus]
total: 8h
bench: {files: [bench]}
