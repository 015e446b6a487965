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
  - Start:
      - hppda-search: index.md
      - tutorial.md
      - how-to.md
      - concepts.md
      - lifting.md
  - Notebooks:
      - notebooks/1-the-paper.md
      - notebooks/2-discover.md
      - notebooks/3-real-files.md
      - notebooks/4-adaptive.md
      - notebooks/5-your-pda.md
  - Reference:
      - commands.md
      - schemes.md
      - catalog.md
      - search.md
      - designs.md
      - formats.md
      - limits.md
      - python.md
      - reference/hppda_search.md
      - reference/designs.md
  - Appendix:
      - benchmarks.md
      - paper.md
      - named-arrays.md
      - bibliography.md
      - hppda_search/scoring/README.md
      - hppda_search/catalog/README.md
      - hppda_search/coding/README.md
      - architecture.md
      - CONTRIBUTING.md
