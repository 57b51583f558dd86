# The checks run from the project's own environment, so their versions are the locked ones and nothing is fetched.
repos:
  - repo: local
    hooks:
      - id: ruff-check
        name: ruff check
        entry: scripts/run ruff check --fix
        language: system
        types: [python]
      - id: ruff-format
        name: ruff format
        entry: scripts/run ruff format
        language: system
        types: [python]
      - id: text
        name: words are marked for translation
        entry: scripts/run python scripts/check_text.py
        language: system
        files: ^(sedcore|callbacks|layouts)/.*\.py$
      - id: imports
        name: imports run one way
        entry: scripts/run lint-imports
        language: system
        types: [python]
        pass_filenames: false
      - id: mypy
        name: mypy
        entry: scripts/run mypy
        language: system
        types: [python]
        pass_filenames: false
