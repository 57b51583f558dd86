# Sourced by start and test: goes to the project, and fetches uv into .tools if there is none.
set -euo pipefail
cd "$(dirname "${BASH_SOURCE[0]}")/.."
if ! uv --version >/dev/null 2>&1; then
  if [ ! -x .tools/bin/uv ]; then
    python3 -m venv .tools
    .tools/bin/pip install --quiet uv
  fi
  PATH="$PWD/.tools/bin:$PATH"
fi
