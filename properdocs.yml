# The manual, which callbacks/shell/manual.py builds and serves. ProperDocs is the maintained continuation of MkDocs.
site_name: Sedcore manual
site_dir: build/manual
use_directory_urls: false
exclude_docs: /theme/

# Our own, since the stock themes have inline scripts, which the dashboard's content security policy refuses.
theme:
  name: null
  custom_dir: docs/theme
  static_templates: [search.html]
hooks: [docs/theme/source_links.py]

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

nav:
  - Start here: index.md
  - Tutorials:
      - A first what-if: tutorials/first-what-if.md
      - Set up your plant: tutorials/set-up-your-plant.md
      - Follow your plant: tutorials/follow-your-plant.md
  - Using Sedcore:
      - Simulate: dashboard.md
      - Studies and plans: studies.md
      - Steady state: steady-states.md
      - My plant: set-up.md
      - Lab tests and replays: calibration.md
      - Now: now.md
      - Training: training.md
      - Languages: languages.md
  - Files and programs:
      - Scenario files: scenario-format.md
      - Materials: materials.md
      - Controls and equipment: plant-controls.md
      - The whole plant: whole-plant.md
      - Plant files: plant-files.md
      - Python API: python-api.md
  - Running a server:
      - Administration: administration.md
  - How it works:
      - The model: model.md
      - Verification: verification.md
      - Performance: performance.md
      - Architecture: architecture.md
