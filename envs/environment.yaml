# From the root of a checkout: conda env create -f envs/environment.yaml
name: catchbook
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements.txt
      - -e ..
