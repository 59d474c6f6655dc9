# The manual's site. `make site` builds it with Zensical.
site_name: Tourwright
site_dir: build/site
use_directory_urls: false # So that it also opens from a folder.
theme:
  font: false # It would be fetched from another site.
  features: [content.code.copy, navigation.footer, navigation.sections]
validation:
  invalid_links: true
  invalid_link_anchors: true

nav:
  - Start: index.md
  - Walk-throughs: [walkthroughs/phone.md, walkthroughs/python.md, walkthroughs/paper.md]
  - Tours: [solving.md, files.md, outputs.md, hours.md, exact.md, profits.md, fronts.md, parallel.md]
  - Routes and trips: [roads.md, maps.md, addresses.md, traffic.md, probes.md, page.md, server.md]
  - Methods and figures: [compare.md, methods.md, papers.md, engine.md, performance.md, benchmarks.md]
  - Reference: [reference.md]
  - Contributing: [architecture.md, development.md]

markdown_extensions:
  - pymdownx.highlight
  - pymdownx.superfences
  - toc:
      permalink: true
      toc_depth: 3

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          paths: [src]
          options:
            extensions: [.ci/docstrings.py]
            filters:
              - "!^_"
              - "!^(error|has_costs|in_words|network|notes|rank|require_costs|resolve|table|trace|unvisited|weights)$"
            heading_level: 3
            inherited_members: true
            members_order: source
            separate_signature: true
            show_attribute_values: false
            show_bases: false
            show_if_no_docstring: true
            show_labels: false
            show_root_full_path: false
            show_root_heading: true
            show_source: false
