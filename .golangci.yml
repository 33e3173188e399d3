version: "2"
linters:
  default: standard
  enable: [containedctx, errorlint, gocritic, misspell, nilerr, nolintlint, revive, unconvert, unparam, wastedassign]
  settings:
    errcheck:
      # Printing, and letting go of what is no longer needed.
      exclude-functions: [fmt.Fprint, fmt.Fprintf, fmt.Fprintln, os.Remove, os.RemoveAll, os.Unsetenv]
    gocritic:
      # A constant set of characters goes first in strings.Contains on purpose.
      disabled-checks: [argOrder, ifElseChain]
    staticcheck:
      # QF is an editor's offers to rewrite, not findings.
      checks: [all, -QF*]
    revive:
      enable-default-rules: true
      rules:
        - {name: empty-block, disabled: true}
  exclusions:
    rules:
      - {linters: [errcheck], text: 'Close` is not checked'}
formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [github.com/belay/belay]
issues:
  max-issues-per-linter: 0
  max-same-issues: 0
