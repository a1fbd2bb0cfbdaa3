# The grid of the paper's Section 6. To regenerate the table:
#   ddp sweep data/evaluation.yml -o data/evaluation.csv --restart
seeds: 5
time_limit: 10
lengths: [uniform, exponential]
grids:
  - variant: ns
    n: [50, 70, 100, 150, 200]
    battery: [20, 50]
    algorithms: [ns, best, ilp]
  - variant: nc
    n: [50, 70, 100, 150, 200]
    stations: [3, 5]
    algorithms: [nc, nc-mod, best, ilp]
  - variant: sc
    n: [20, 30, 40, 50, 60, 70, 80]
    stations: [3, 5]
    algorithms: [sc, sc-mod, best, ilp]
