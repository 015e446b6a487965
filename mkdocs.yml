site_name: hppda-search
site_dir: build/manual
use_directory_urls: false # So that the site also works from disk.
theme:
  name: readthedocs
  highlightjs: false # It would be loaded from another host.
  navigation_depth: 2
extra_css: [manual.css]
hooks: [scripts/manual_hooks.py]
validation:
  omitted_files: warn
  unrecognized_links: warn
  anchors: warn
plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [.]
          options:
            preload_modules: [designs]
            docstring_style: google
            docstring_section_style: list
            extensions: ["scripts/manual_hooks.py:FenceDoctests"]
            filters: ["!^_"]
            members_order: source
            merge_init_into_class: true
            separate_signature: true
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_signature_annotations: true
            show_source: false
nav:
  - Start: index.md
  - concepts.md
  - Using it:
      - commands.md
      - search.md
      - adaptive.md
      - batch.md
      - catalog.md
      - ceilings.md
      - comparing.md
      - site.md
      - evaluation.md
      - lifting.md
      - paper.md
      - coding.md
      - designs.md
      - families.md
      - formats.md
  - Python:
      - python.md
      - reference/hppda_search.md
      - reference/designs.md
  - Background:
      - limits.md
      - benchmarks.md
      - bibliography.md
      - architecture.md
      - CONTRIBUTING.md
