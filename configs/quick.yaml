doc: The best-known shapes, in a few seconds.
tests:
  - ../litmus/classic/SB.yaml
  - ../litmus/classic/SB-forms.yaml
  - ../litmus/classic/MP.yaml
  - ../litmus/classic/LB.yaml
  - ../litmus/classic/R.yaml
  - ../litmus/classic/IRIW.yaml
time: 200ms
