version: "2"

run:
  allow-parallel-runners: true

linters:
  default: standard
  enable:
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - godox
    - intrange
    - misspell
    - modernize
    - nilerr
    - nolintlint
    - predeclared
    - revive
    - rowserrcheck
    - sloglint
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign
  settings:
    depguard:
      # Each package of the planner imports, of this module, only what is listed for it.
      rules:
        reveal:
          files: ["**/internal/planner/{reveal,lottery,progress}/*.go"]
          list-mode: lax
          deny: &own
            - pkg: github.com/hedgeway/hedgeway
              desc: see the table of packages in docs/architecture.md
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
        risk:
          files: ["**/internal/planner/risk/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/solver
        pareto:
          files: ["**/internal/planner/pareto/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/world
            - github.com/hedgeway/hedgeway/internal/planner/lottery
        travel:
          files: ["**/internal/planner/travel/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/lanes
            - github.com/hedgeway/hedgeway/internal/route
            - github.com/hedgeway/hedgeway/internal/solver
            - github.com/hedgeway/hedgeway/internal/visibility
            - github.com/hedgeway/hedgeway/internal/world
            - github.com/hedgeway/hedgeway/internal/planner/progress
        demand:
          files: ["**/internal/planner/demand/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/route
            - github.com/hedgeway/hedgeway/internal/world
            - github.com/hedgeway/hedgeway/internal/planner/reveal
            - github.com/hedgeway/hedgeway/internal/planner/risk
            - github.com/hedgeway/hedgeway/internal/planner/travel
        park:
          files: ["**/internal/planner/park/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/world
            - github.com/hedgeway/hedgeway/internal/planner/lottery
            - github.com/hedgeway/hedgeway/internal/planner/pareto
            - github.com/hedgeway/hedgeway/internal/planner/progress
            - github.com/hedgeway/hedgeway/internal/planner/reveal
            - github.com/hedgeway/hedgeway/internal/planner/risk
            - github.com/hedgeway/hedgeway/internal/planner/travel
        fleet:
          files: ["**/internal/planner/park/fleet/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/planner/park
            - github.com/hedgeway/hedgeway/internal/planner/progress
            - github.com/hedgeway/hedgeway/internal/planner/reveal
            - github.com/hedgeway/hedgeway/internal/planner/risk
        layout:
          files: ["**/internal/planner/park/layout/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/lanes
            - github.com/hedgeway/hedgeway/internal/world
            - github.com/hedgeway/hedgeway/internal/planner/answer
            - github.com/hedgeway/hedgeway/internal/planner/park
            - github.com/hedgeway/hedgeway/internal/planner/parking
            - github.com/hedgeway/hedgeway/internal/planner/progress
            - github.com/hedgeway/hedgeway/internal/planner/reveal
            - github.com/hedgeway/hedgeway/internal/planner/risk
            - github.com/hedgeway/hedgeway/internal/planner/travel
            - github.com/hedgeway/hedgeway/internal/planner/trial
        ground:
          files: ["**/internal/planner/park/{ground,groundfleet}/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/route
            - github.com/hedgeway/hedgeway/internal/solver
            - github.com/hedgeway/hedgeway/internal/world
            - github.com/hedgeway/hedgeway/internal/planner/answer
            - github.com/hedgeway/hedgeway/internal/planner/demand
            - github.com/hedgeway/hedgeway/internal/planner/pareto
            - github.com/hedgeway/hedgeway/internal/planner/park
            - github.com/hedgeway/hedgeway/internal/planner/progress
            - github.com/hedgeway/hedgeway/internal/planner/reveal
            - github.com/hedgeway/hedgeway/internal/planner/risk
            - github.com/hedgeway/hedgeway/internal/planner/steer/strategy
            - github.com/hedgeway/hedgeway/internal/planner/travel
        scenario:
          files: ["**/internal/planner/scenario/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/world
            - github.com/hedgeway/hedgeway/internal/planner/answer
            - github.com/hedgeway/hedgeway/internal/planner/demand
            - github.com/hedgeway/hedgeway/internal/planner/lottery
            - github.com/hedgeway/hedgeway/internal/planner/park
            - github.com/hedgeway/hedgeway/internal/planner/reveal
            - github.com/hedgeway/hedgeway/internal/planner/risk
            - github.com/hedgeway/hedgeway/internal/planner/travel
        trial:
          files: ["**/internal/planner/trial/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/planner/progress
            - github.com/hedgeway/hedgeway/internal/planner/reveal
        replay:
          files: ["**/internal/planner/replay/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/lanes
            - github.com/hedgeway/hedgeway/internal/orderlog
            - github.com/hedgeway/hedgeway/internal/route
            - github.com/hedgeway/hedgeway/internal/world
            - github.com/hedgeway/hedgeway/internal/planner/answer
            - github.com/hedgeway/hedgeway/internal/planner/park
            - github.com/hedgeway/hedgeway/internal/planner/progress
            - github.com/hedgeway/hedgeway/internal/planner/reveal
            - github.com/hedgeway/hedgeway/internal/planner/risk
            - github.com/hedgeway/hedgeway/internal/planner/travel
            - github.com/hedgeway/hedgeway/internal/planner/trial
        matrix:
          files: ["**/internal/planner/matrix/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/lanes
            - github.com/hedgeway/hedgeway/internal/world
            - github.com/hedgeway/hedgeway/internal/planner/travel
        coverage:
          files: ["**/internal/planner/park/coverage/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/planner/park/fleet
            - github.com/hedgeway/hedgeway/internal/planner/reveal
            - github.com/hedgeway/hedgeway/internal/planner/risk
        answer:
          files: ["**/internal/planner/answer/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/lanes
            - github.com/hedgeway/hedgeway/internal/route
            - github.com/hedgeway/hedgeway/internal/world
            - github.com/hedgeway/hedgeway/internal/planner/trial
        parking:
          files: ["**/internal/planner/parking/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/planner/answer
            - github.com/hedgeway/hedgeway/internal/planner/lottery
            - github.com/hedgeway/hedgeway/internal/planner/park
            - github.com/hedgeway/hedgeway/internal/planner/reveal
            - github.com/hedgeway/hedgeway/internal/planner/trial
        steer:
          files: ["**/internal/planner/steer/**"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/route
            - github.com/hedgeway/hedgeway/internal/solver
            - github.com/hedgeway/hedgeway/internal/world
            - github.com/hedgeway/hedgeway/internal/planner/demand
            - github.com/hedgeway/hedgeway/internal/planner/lottery
            - github.com/hedgeway/hedgeway/internal/planner/pareto
            - github.com/hedgeway/hedgeway/internal/planner/progress
            - github.com/hedgeway/hedgeway/internal/planner/reveal
            - github.com/hedgeway/hedgeway/internal/planner/risk
            - github.com/hedgeway/hedgeway/internal/planner/steer
            - github.com/hedgeway/hedgeway/internal/planner/travel
        planner:
          files: ["**/internal/planner/*.go"]
          list-mode: lax
          deny: *own
          allow:
            - github.com/hedgeway/hedgeway/internal/fault
            - github.com/hedgeway/hedgeway/internal/formula
            - github.com/hedgeway/hedgeway/internal/lanes
            - github.com/hedgeway/hedgeway/internal/orderlog
            - github.com/hedgeway/hedgeway/internal/planner
            - github.com/hedgeway/hedgeway/internal/route
            - github.com/hedgeway/hedgeway/internal/solver
            - github.com/hedgeway/hedgeway/internal/world
    gocritic:
      disabled-checks: [captLocal] # T, K and C are the paper's names.
    nolintlint:
      require-explanation: true
      require-specific: true
  exclusions:
    generated: strict
    presets: [std-error-handling]
    rules:
      - path: _test\.go
        linters: [unparam]

formatters:
  enable: [gofmt, goimports]
