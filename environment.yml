# For conda and Binder. The versions are those of the lock that `make` installs.
name: machrep
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - -r requirements/run.txt
      - -e .
