# The manual as a site, for Zensical.
# `make docs` gathers its pages in build/manual, and writes build/site.
site_name: synloss
docs_dir: build/manual
site_dir: build/site
use_directory_urls: false   # so that the site opens from a folder too
theme:
  font: false               # its fonts would come from another host
  features: [navigation.sections, navigation.footer, toc.integrate]
extra_css: [docs/site.css]
markdown_extensions: [tables, pymdownx.highlight, pymdownx.superfences, toc: {permalink: true}]
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            show_root_heading: true
            show_root_full_path: false
            show_source: false
            docstring_options: {returns_multiple_items: false}
nav:
  - Start:
      - Overview: README.md
      - docs/glossary.md
      - docs/cluster.md
  - Guides:
      - docs/damage.md
      - docs/questions.md
      - docs/networks.md
      - docs/circuits.md
      - docs/course.md
      - docs/stimuli.md
      - docs/tasks.md
      - docs/signals.md
      - docs/diagnosis.md
      - docs/recordings.md
      - docs/atlas.md
      - docs/manuscript.md
      - docs/reruns.md
  - Results:
      - docs/results.md
      - docs/results/paper.md
      - docs/results/verdicts.md
      - docs/results/confirm.md
      - docs/results/generality.md
      - docs/results/cortex.md
      - docs/results/diseases.md
      - docs/results/diagnosis.md
      - docs/results/progression.md
      - docs/results/mechanisms.md
      - docs/results/lesions.md
      - docs/results/field-potential.md
      - docs/results/computation.md
      - docs/results/capacity.md
  - Reference:
      - config/README.md
      - docs/python.md
      - docs/outputs.md
      - docs/model.md
      - docs/theory.md
      - docs/claims.md
      - docs/engines.md
      - CHANGELOG.md
  - Contributing:
      - docs/extending.md
      - docs/architecture.md
