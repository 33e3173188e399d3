version: "2"
linters:
  default: standard
  enable: [containedctx, depguard, errorlint, gocritic, misspell, nilerr, nolintlint, revive, unconvert, unparam, wastedassign]
  settings:
    depguard:
      # Each wing may import only those after it. docs/architecture.md says what each is for.
      rules:
        command:
          files: ['**/session/internal/command/**']
          deny:
            - &client {pkg: github.com/belay/belay/session/internal/client, desc: that wing lies above this one}
        dialog:
          files: ['**/session/internal/dialog/**']
          deny:
            [*client,
              &command {pkg: github.com/belay/belay/session/internal/command, desc: that wing lies above this one}]
        automate:
          files: ['**/session/internal/automate/**']
          deny:
            [*client, *command,
              &dialog {pkg: github.com/belay/belay/session/internal/dialog, desc: that wing lies above this one}]
        engine:
          files: ['**/session/internal/engine/**']
          deny:
            [*client, *command, *dialog,
              &automate {pkg: github.com/belay/belay/session/internal/automate, desc: that wing lies above this one}]
        model:
          files: ['**/session/internal/model/**']
          deny:
            [*client, *command, *dialog, *automate,
              &engine {pkg: github.com/belay/belay/session/internal/engine, desc: that wing lies above this one}]
        survive:
          files: ['**/session/internal/survive/**']
          deny:
            [*client, *command, *dialog, *automate, *engine,
              &model {pkg: github.com/belay/belay/session/internal/model, desc: that wing lies above this one}]
        lang:
          files: ['**/session/internal/lang/**']
          deny:
            [*client, *command, *dialog, *automate, *engine, *model,
              &survive {pkg: github.com/belay/belay/session/internal/survive, desc: that wing lies above this one}]
        term:
          files: ['**/session/internal/term/**']
          deny:
            [*client, *command, *dialog, *automate, *engine, *model, *survive,
              &lang {pkg: github.com/belay/belay/session/internal/lang, desc: that wing lies above this one}]
        sys:
          files: ['**/session/internal/sys/**']
          deny:
            [*client, *command, *dialog, *automate, *engine, *model, *survive, *lang,
              &term {pkg: github.com/belay/belay/session/internal/term, desc: that wing lies above this one}]
        data:
          files: ['**/session/internal/lang/**', '**/session/internal/term/**', '!$test']
          deny:
            - {pkg: os, desc: these wings do no I/O}
            - {pkg: syscall, desc: these wings do no I/O}
            - {pkg: github.com/belay/belay/session/internal/sys, desc: these wings do no I/O}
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
