"""Metrics, bulk runs, sweeps, reports and benchmarks."""
