"""Experiments that look for the causes of misses. See :ref:`ch-discrepancies`.

Their settings were worked backwards from the paper's numbers, so no verdict uses them.
"""
