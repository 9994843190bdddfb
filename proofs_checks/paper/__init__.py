"""The statements of the paper, each with the checks that test or prove it: the three main theorems,
and the lemmas and equations under them, grouped by topic.
"""
