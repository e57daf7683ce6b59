"""The launcher of FlowTensor. A wheel installs it as the package `flowtensor`."""
