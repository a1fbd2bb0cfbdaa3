format: jb-book
root: notebooks/welcome
parts:
  - caption: The algorithms
    chapters:
      - file: notebooks/problem
      - file: notebooks/ddp-ns
      - file: notebooks/ddp-nc
      - file: notebooks/ddp-sc
      - file: notebooks/explorer
  - caption: The proofs
    chapters:
      - file: notebooks/proofs
      - file: notebooks/proofs-ns
      - file: notebooks/proofs-nc
      - file: notebooks/proofs-sc
      - file: notebooks/running-times
      - file: notebooks/assumptions
      - file: notebooks/tight-ffd
      - file: notebooks/worst-cases
  - caption: Optima and experiments
    chapters:
      - file: notebooks/ilp
      - file: notebooks/optimality
      - file: notebooks/evaluation
      - file: notebooks/beyond
      - file: notebooks/paper-notes
  - caption: In practice
    chapters:
      - file: notebooks/plan-your-day
      - file: notebooks/benchmarks
  - caption: A short course
    chapters:
      - file: book/teaching
      - glob: notebooks/assignments/*
  - caption: Reference
    chapters:
      - file: book/commands
      - file: book/tables
      - file: book/maps
      - file: book/formats
      - file: book/sweeps
      - file: book/api
      - file: book/claim-tests
      - file: book/notation
      - file: book/developing
      - file: book/bibliography
