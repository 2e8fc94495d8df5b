"""What stands in for `auto` until its kernels are compiled. See docs/solvers.md."""
