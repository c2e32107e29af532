version: "2"

run:
  tests: true

linters:
  default: standard
  # No misspell: the project is written in British English.
  enable:
    - copyloopvar
    - errorlint
    - nolintlint
    - revive
    - unconvert
    - unparam
    - wastedassign
  settings:
    nolintlint:
      require-explanation: true
      require-specific: true
    revive:
      rules:
        - name: context-as-argument
        - name: error-naming
        - name: error-return
        - name: error-strings
        - name: exported
        - name: indent-error-flow
        - name: package-comments
        - name: receiver-naming
        - name: unreachable-code
        - name: var-naming

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
