# Python, Pango and the product in one folder, for a user with no admin rights.
# See docs/installing.md; `python tools/pack.py` packs it for a machine with no network.
name: reporter
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.14
  - pango
  - pip
  - conda-pack
  - pip:
      - --constraint constraints.txt
      - .[sign]
