"""Batch jobs: job files, the journal, and running tasks locally or on Dask."""
