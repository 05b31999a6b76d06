# Serves the dashboard at /panel/dashboard under JupyterLab, as on Binder.
apps:
  - dashboard.ipynb
warm: true
dev: "" # off. The proxy reads every value as text, so `false` would count as true.
