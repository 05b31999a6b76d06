name: etexplore
channels:
  - conda-forge
dependencies:
  - python>=3.11
  - numpy>=2.0
  - pandas>=2.2
  - xarray>=2025.7
  - scipy>=1.13
  - netcdf4>=1.7
  - pint>=0.24
  - pooch>=1.8
  - pyproj>=3.6
  - bokeh>=3.8
  - holoviews>=1.21
  - panel>=1.9
  - openpyxl>=3.1
  - xlrd>=2.0
  - typer>=0.16
  - rich>=13
  - jupyterlab>=4.2
  - dask>=2025.1
  - distributed>=2025.1
  - zarr>=3.0
  - rioxarray>=0.17
  - rasterio>=1.3
  - pip
  - pip:
      - -e .
