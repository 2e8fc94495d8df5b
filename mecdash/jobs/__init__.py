"""The one way to run work elsewhere: a pool of warm worker processes, or Dask."""
