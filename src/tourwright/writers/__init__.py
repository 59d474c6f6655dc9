"""From results to words, files, pictures and pages."""
