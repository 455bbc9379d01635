# `mkdocs serve` shows the manual. Its menu comes from the tables in docs/index.md.
site_name: hfsdsl
site_description: Checked schedules and proven bounds for batch plants
site_dir: build/site
strict: true
use_directory_urls: false  # so that the built site also opens straight from a folder
hooks: [scripts/mkdocs_hooks.py]

theme:
  name: readthedocs
  highlightjs: false  # Pygments does it, since it knows plant files
  navigation_depth: 2
extra_css: [site.css]

markdown_extensions:
  - pymdownx.highlight: {pygments_lang_class: true}
  - pymdownx.superfences
  - toc: {permalink: true}

validation:
  absolute_links: warn
  anchors: warn
  omitted_files: warn
  unrecognized_links: warn
