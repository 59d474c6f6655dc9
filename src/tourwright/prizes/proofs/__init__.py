"""The two sources of proofs: a table of subsets, and branch and cut."""
