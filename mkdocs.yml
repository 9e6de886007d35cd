site_name: viapath
site_description: Cheapest loopless paths through given nodes and links, with a disjoint backup, proved optimal
strict: true
use_directory_urls: false # so that the pages also open from a folder
exclude_docs: "*.py*"

validation:
  omitted_files: warn
  absolute_links: warn
  unrecognized_links: warn
  anchors: warn

theme:
  name: material
  font: false # web fonts would come from another host
  icon:
    logo: material/vector-polyline
  features: [content.code.copy, navigation.footer, navigation.sections, search.highlight]
extra_css: [site.css]

markdown_extensions:
  - def_list
  - pymdownx.highlight
  - pymdownx.superfences
  - tables
  - toc:
      permalink: true
      toc_depth: 3

hooks: [docs/commands.py]

plugins:
  - search
  - mkdocstrings:
      handlers:
        python:
          options:
            extensions: [docs/docstrings.py]
            filters: ["!^_", "!^(described|on|path_lines|paths_on|renamed|with_services)$"] # helpers of the package
            show_labels: false
            members_order: [__all__, source]
            separate_signature: true
            show_if_no_docstring: true
            show_root_heading: true
            show_signature_annotations: true
            show_source: false

nav:
  - Home: index.md
  - For planners:
      - planners/tutorial.md
      - planners/networks.md
      - planners/routes.md
      - planners/batches.md
      - planners/diverse.md
      - planners/plans.md
      - planners/maps.md
      - planners/gnpy.md
  - For researchers:
      - researchers/python.md
      - researchers/cross-checks.md
      - researchers/certificates.md
      - researchers/solvers.md
      - researchers/experiments.md
      - benchmarks.md
  - Reference:
      - reference/cli.md
      - reference/api.md
      - reference/formats.md
      - reference/requests.md
      - reference/results.md
      - reference/formulation.md
      - reference/certificate-format.md
      - reference/tolerances.md
      - reference/upgrading.md
  - Internals:
      - internals/architecture.md
      - internals/algorithms.md
      - internals/milp.md
      - audit.md
