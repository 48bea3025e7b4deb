title: Density estimation with density matrices
author: the qdemde contributors, independently of the paper's authors
copyright: "2026"
only_build_toc_files: true
exclude_patterns: [".*", _build, lab, tests, tools, data, benchmarks, "**.ipynb_checkpoints"]

# tools/book.py runs the chapters. A plain `jupyter-book build .` shows their recorded outputs.
execute:
  execute_notebooks: "off"

bibtex_bibfiles:
  - book/references/core.bib
  - book/references/detector.bib
  - book/references/hardware.bib
  - book/references/likelihood.bib

# The address comes from the workflow, or from git's remote on GitHub. One given here overrides it.
# With an address, the pages get Binder and Colab buttons and a link to report an error.
repository:
  url: ""
  branch: main
launch_buttons:
  notebook_interface: jupyterlab
  binderhub_url: https://mybinder.org
  colab_url: https://colab.research.google.com

parse:
  myst_enable_extensions: [amsmath, colon_fence, deflist, dollarmath]

sphinx:
  extra_extensions:
    - sphinx.ext.autodoc
    - sphinx.ext.napoleon
    - sphinx-mathjax-offline
    - sphinx_exercise
    - sphinx_proof
  local_extensions:
    tools.extension: .
    tools.folds: .
    tools.footer: .
    tools.rebuilt: .
    tools.repository: .
  recursive_update: true
  config:
    bibtex_reference_style: author_year
    html_static_path: [book/_static]
    html_css_files: [book.css, front.css, reading.css]
    html_js_files: [reading.js]
    # Otherwise the Tab key would stop at every formula.
    mathjax3_config: { options: { menuOptions: { settings: { inTabOrder: false } } } }
    html_context: { default_mode: auto }
    # The sidebar has a search box. A second one would add a bar that takes over the menu buttons.
    html_theme_options: { navbar_persistent: [] }
    html_title: Density estimation with density matrices
    nb_render_markdown_format: myst
    nb_code_prompt_show: Show the code
    nb_code_prompt_hide: Hide the code
    nb_merge_streams: true
    # Plain "Figure 4" and "Table V" always mean the paper's, so ours carry another name.
    numfig_format: { figure: "Illustration %s", table: "Listing %s" }
    napoleon_use_ivar: true
    napoleon_use_param: false
    napoleon_use_rtype: false
    strip_signature_backslash: true
    autodoc_typehints: none
