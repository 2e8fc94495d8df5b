"""What an import assumes where neither a table nor the user gives a value: a VR headset on 5G."""

DEFAULTS = {
    "cache": 3e6,
    "cpu": 2.4e9,
    "energy": 2e-3,
    "efficiency": 2.0,
    "input": 0.75e6,
    "alpha": 2.0,
    "cycles-per-bit": 10.0,
    "deadline": 0.02,
    "mu": 1e-28,
}
