# Then add the course's own package: python -m pip install --no-deps -e .
name: bwo-teach
channels:
  - conda-forge
dependencies:
  - python=3.12  # an exact version, which is how Binder chooses its base environment
  - numpy>=2.0
  - scipy>=1.13
  - pandas>=2.2.2
  - matplotlib-base>=3.8.4
  - pillow>=10.1
  - ipywidgets>=8.1
  - anywidget>=0.9.13
  - ipython>=8.18
  - jupyterlab>=4.2
  - joblib>=1.4
  - tqdm>=4.66
  - filelock>=3.13
  - openpyxl>=3.1
  - cma>=4.0
  - pip
  - pytest>=8
  - pytest-xdist>=3.5
  - nbval>=0.11
  - hypothesis>=6.100
  - pip:
      - ioh>=0.4  # conda-forge has no package of it
