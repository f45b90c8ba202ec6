# Exerfront with pygmo, which pip has for Linux only. In this folder: conda env create -f environment.yml
name: exerfront
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.14
  - pygmo>=2.19.7
  - numpy>=2
  - scipy>=1.13.1
  - pip
  - pip:
      - highspy>=1.15,<1.17
      - .
