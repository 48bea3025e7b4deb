"""Timings of the package beside the quickest direct way. ``python -m benchmarks`` runs them.

The book's build does not. Each checks that the ways which it compares give the same result.
"""
