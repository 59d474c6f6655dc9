"""Problems, options, runs, proofs, results and errors."""
