doc: The examples of Brumme's article, and the price of the CLR's releases.
tests: [../litmus/clr]
time: 1s
bench: {files: [bench], filter: "^(singleton|four-fields)/|false-shar"}
