"""Many runs of one scenario on a Dask cluster, as one table and a report."""
