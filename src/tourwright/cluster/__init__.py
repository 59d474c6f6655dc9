"""Work spread over this machine's threads or the machines of a Dask cluster."""
