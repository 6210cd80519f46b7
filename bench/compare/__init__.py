"""Benchmarks: Filigree beside other renderers, and beside itself. Every figure is a ratio from one run."""
